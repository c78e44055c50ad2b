#include "linear/lattice.hpp"

#include <algorithm>

#include "linear/shortening.hpp"

namespace vasco::linear {
namespace {

Integer inner_product(const Terms& a, const Terms& b) {
  if (a.size() > b.size()) return inner_product(b, a);
  Integer sum;
  for (const auto& [index, value] : a) sum += value * entry(b, index);
  return sum;
}

Integer nearest(const Integer& numerator, const Integer& denominator) {
  return (2 * numerator + denominator) / (2 * denominator);
}

}  // namespace

// The reduction of Lenstra, Lenstra and Lovász in integers (de Weger). `images` give the axes their lengths.
// Short axes make thin polytopes end after few branches, and keep rounded solutions small.
class Lattice::Reduction {
 public:
  static constexpr std::size_t kMostAxes = 40;

  static void run(std::vector<Axis>& axes, const std::vector<Terms>& images, Budget& budget) {
    if (axes.size() < 2 || axes.size() > kMostAxes) return;
    Reduction(axes, images, budget).reduce();
  }

 private:
  Reduction(std::vector<Axis>& axes, const std::vector<Terms>& images, Budget& budget)
      : axes_(axes), budget_(budget), lambda_(axes.size(), Marking(axes.size())), d_(axes.size() + 1, 1) {
    for (std::size_t k = 0; k < axes.size(); ++k) {
      for (std::size_t j = 0; j <= k; ++j) {
        Integer u = inner_product(images[k], images[j]);
        for (std::size_t i = 0; i < j; ++i) u = (d_[i + 1] * u - lambda_[k][i] * lambda_[j][i]) / d_[i];
        (j < k ? lambda_[k][j] : d_[k + 1]) = u;
        budget.tick(50 * j + images[k].size());
      }
    }
  }

  void shorten(std::size_t k, std::size_t l) {
    const Integer times = nearest(lambda_[k][l], d_[l + 1]);
    if (times.is_zero()) return;
    subtract(axes_[k], axes_[l], times);
    lambda_[k][l] -= times * d_[l + 1];
    for (std::size_t i = 0; i < l; ++i) lambda_[k][i] -= times * lambda_[l][i];
  }

  void swap(std::size_t k) {
    std::swap(axes_[k], axes_[k - 1]);
    for (std::size_t j = 0; j + 1 < k; ++j) std::swap(lambda_[k][j], lambda_[k - 1][j]);
    const Integer& m = lambda_[k][k - 1];
    const Integer b = (d_[k - 1] * d_[k + 1] + m * m) / d_[k];
    for (std::size_t i = k + 1; i < axes_.size(); ++i) {
      const Integer t = lambda_[i][k];
      lambda_[i][k] = (d_[k + 1] * lambda_[i][k - 1] - m * t) / d_[k];
      lambda_[i][k - 1] = (b * t + m * lambda_[i][k]) / d_[k + 1];
    }
    d_[k] = b;
  }

  void reduce() {
    for (std::size_t k = 1; k < axes_.size();) {
      budget_.tick(100 * axes_.size());
      shorten(k, k - 1);
      if (4 * d_[k + 1] * d_[k - 1] < 3 * d_[k] * d_[k] - 4 * lambda_[k][k - 1] * lambda_[k][k - 1]) {
        swap(k);
        k = std::max<std::size_t>(1, k - 1);
        continue;
      }
      for (std::size_t l = k - 1; l-- > 0;) shorten(k, l);
      ++k;
    }
  }

  std::vector<Axis>& axes_;
  Budget& budget_;
  std::vector<Marking> lambda_;
  Marking d_;
};

void Lattice::subtract(Axis& from, Axis& other, const Integer& times) {
  from.vector = combined(from.vector, other.vector, -times);
  other.coordinate = combined(other.coordinate, from.coordinate, times);
}

// Euclid's algorithm on the free axes, until the form changes along at most one. That one is no longer free.
void Lattice::separate(const Terms& form, std::vector<Axis>& into, Budget& budget) {
  Terms slopes;
  for (Index j = 0; j < free_.size(); ++j) {
    if (Integer slope = inner_product(form, free_[j].vector); !slope.is_zero()) slopes.push_back({j, std::move(slope)});
  }
  budget.tick(4 * free_.size());
  const auto rank = [&](const Term& slope) { return std::pair(abs(slope.value), free_[slope.index].vector.size()); };
  while (slopes.size() > 1) {
    const Term pivot = *std::ranges::min_element(slopes, {}, rank);
    for (Term& slope : slopes) {
      if (slope.index == pivot.index) continue;
      const Integer times = nearest(slope.value * pivot.value.sign(), abs(pivot.value));
      subtract(free_[slope.index], free_[pivot.index], times);
      slope.value -= times * pivot.value;
      budget.tick(10 * (free_[slope.index].vector.size() + free_[pivot.index].coordinate.size()));
    }
    std::erase_if(slopes, [](const Term& slope) { return slope.value.is_zero(); });
  }
  if (slopes.empty()) return;
  std::swap(free_[slopes.front().index], free_.back());
  into.push_back(std::move(free_.back()));
  free_.pop_back();
}

Lattice::Lattice(Cone cone, Budget& budget) : cone_(std::move(cone)) {
  for (Index j = 0; j < cone_.ray.size(); ++j) free_.push_back({{{j, 1}}, {{j, 1}}});
  for (const Terms& form : cone_.equations) separate(form, bounded_, budget);
  std::vector<Axis> varying;
  for (const Terms& form : cone_.bounded) separate(form, varying, budget);

  std::vector<Terms> images(std::min(varying.size(), Reduction::kMostAxes));
  for (std::size_t j = 0; j < images.size(); ++j) {
    for (Index i = 0; i < cone_.bounded.size(); ++i) {
      budget.tick(10 + cone_.bounded[i].size());
      images[j].push_back({i, inner_product(cone_.bounded[i], varying[j].vector)});
    }
  }
  Reduction::run(varying, images, budget);
  std::vector<Terms> varying_forms;
  for (const Axis& axis : varying) varying_forms.push_back(axis.coordinate);
  shorten_forms(varying_forms, cone_.equations, count(cone_.ray), budget);
  for (const Axis& axis : bounded_) forms_.push_back(axis.coordinate);
  forms_.insert(forms_.end(), varying_forms.rbegin(), varying_forms.rend());
  bounded_.insert(bounded_.end(), varying.rbegin(), varying.rend());
  images.clear();
  for (const Axis& axis : free_) images.push_back(axis.vector);
  Reduction::run(free_, images, budget);
}

const Terms* Lattice::fractional_form(const Point& point) const {
  for (const Terms& form : forms_) {
    if (!(dot(form, point.numerators) % point.denominator).is_zero()) return &form;
  }
  return nullptr;
}

Marking Lattice::round(const Point& point) const {
  Marking solution(point.numerators.size());
  for (const std::vector<Axis>* axes : {&bounded_, &free_}) {
    for (const Axis& axis : *axes) {
      add_to(solution, axis.vector, nearest(dot(axis.coordinate, point.numerators), point.denominator));
    }
  }
  Integer times;
  for (const auto& [terms, bound] : cone_.slack) {
    times = std::max(times, ceil_div(dot(terms, solution) - bound, -dot(terms, cone_.ray)));
  }
  add_to(solution, sparse(cone_.ray), times);
  return solution;
}

}  // namespace vasco::linear
