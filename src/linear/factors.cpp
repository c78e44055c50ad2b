#include "linear/factors.hpp"

#include <algorithm>
#include <functional>
#include <queue>

#include "model/terms.hpp"

namespace vasco::linear {

// Left-looking elimination. Singleton columns and rows go first, since they cause no fill.
template <class T>
class Factors<T>::Elimination {
 public:
  Elimination(Factors& out, const std::vector<Sparse<T>>& columns, const std::vector<Index>& chosen, Index rows,
              Budget& budget)
      : out_(out),
        columns_(columns),
        chosen_(chosen),
        budget_(budget),
        owner_(rows, kNone),
        lower_of_(rows, kNone),
        row_count_(rows),
        row_start_(rows + 1),
        done_(chosen.size()),
        work_(rows),
        touched_(rows) {
    for (const Index column : chosen) {
      for (const Entry<T>& entry : columns[column]) ++row_count_[entry.index];
    }
    for (Index row = 0; row < rows; ++row) row_start_[row + 1] = row_start_[row] + row_count_[row];
    users_.resize(row_start_.back());
    std::vector<Index> next = row_start_;
    for (Index k = 0; k < chosen.size(); ++k) {
      left_.push_back(count(columns[chosen[k]]));
      for (const Entry<T>& entry : columns[chosen[k]]) users_[next[entry.index]++] = k;
    }
  }

  std::vector<Index> run() {
    for (Index k = 0; k < left_.size(); ++k) {
      if (left_[k] == 1) single_columns_.push_back(k);
    }
    while (!single_columns_.empty()) eliminate(pop(single_columns_), kNone);
    std::vector<Index> rest;
    for (Index k = 0; k < left_.size(); ++k) {
      if (done_[k] == 0) rest.push_back(k);
    }
    std::stable_sort(rest.begin(), rest.end(), [&](Index a, Index b) { return left_[a] < left_[b]; });
    for (const Index k : rest) {
      eliminate_single_rows();
      eliminate(k, kNone);
    }
    out_.etas_.insert(out_.etas_.end(), upper_.rbegin(), upper_.rend());
    return std::move(owner_);
  }

 private:
  static Index pop(std::vector<Index>& stack) {
    const Index top = stack.back();
    stack.pop_back();
    return top;
  }

  void eliminate_single_rows() {
    for (; scanned_ < owner_.size(); ++scanned_) {
      if (row_count_[scanned_] == 1) single_rows_.push_back(scanned_);
    }
    while (!single_rows_.empty()) {
      const Index row = pop(single_rows_);
      for (Index i = row_start_[row]; i < row_start_[row + 1] && owner_[row] == kNone; ++i) eliminate(users_[i], row);
    }
  }

  void touch(Index row) {
    if (std::exchange(touched_[row], 1) != 0) return;
    pattern_.push_back(row);
    if (lower_of_[row] != kNone) due_.push(lower_of_[row]);
  }

  void load(const Sparse<T>& column) {
    for (const auto& [row, value] : column) {
      work_[row] = value;
      touch(row);
      if (--row_count_[row] == 1 && scanned_ > 0) single_rows_.push_back(row);
    }
    for (; !due_.empty();) {
      const Eta& eta = out_.etas_[due_.top()];
      due_.pop();
      if (Scalar<T>::is_zero(work_[eta.row])) continue;
      budget_.tick((eta.last - eta.first) * Scalar<T>::kWork);
      for (std::size_t i = eta.first; i < eta.last; ++i) {
        work_[out_.entries_[i].index] -= out_.entries_[i].value * work_[eta.row];
        touch(out_.entries_[i].index);
      }
    }
  }

  [[nodiscard]] Index choose_row(Index wanted) const {
    double largest = 0;
    for (const Index row : pattern_) {
      if (!Scalar<T>::kExact && owner_[row] == kNone) largest = std::max(largest, Scalar<T>::size(work_[row]));
    }
    Index best = kNone;
    for (const Index row : pattern_) {
      if (owner_[row] != kNone || Scalar<T>::sign(work_[row]) == 0) continue;
      if (!Scalar<T>::kExact && Scalar<T>::size(work_[row]) < 0.01 * largest) continue;
      if (row == wanted) return row;
      if (best == kNone || row_count_[row] < row_count_[best]) best = row;
    }
    return best;
  }

  void emit(Index pivot_row, bool lower) {
    const T one = Scalar<T>::of(1);
    Eta eta{pivot_row, lower ? one : work_[pivot_row], out_.entries_.size(), 0};
    for (const Index row : pattern_) {
      if (row == pivot_row || (owner_[row] == kNone) != lower || Scalar<T>::is_zero(work_[row])) continue;
      out_.entries_.push_back({row, lower ? work_[row] / work_[pivot_row] : work_[row]});
    }
    eta.last = out_.entries_.size();
    if (eta.first == eta.last && eta.pivot == one) return;
    if (lower) lower_of_[pivot_row] = count(out_.etas_);
    (lower ? out_.etas_ : upper_).push_back(std::move(eta));
  }

  void eliminate(Index k, Index wanted) {
    if (std::exchange(done_[k], 1) != 0) return;
    load(columns_[chosen_[k]]);
    budget_.tick(4 * pattern_.size() * Scalar<T>::kWork);
    if (const Index row = choose_row(wanted); row != kNone) {
      emit(row, true);
      emit(row, false);
      owner_[row] = chosen_[k];
      for (Index i = row_start_[row]; i < row_start_[row + 1]; ++i) {
        if (--left_[users_[i]] == 1) single_columns_.push_back(users_[i]);
      }
    }
    for (const Index row : pattern_) {
      work_[row] = T{};
      touched_[row] = 0;
    }
    pattern_.clear();
  }

  Factors& out_;
  const std::vector<Sparse<T>>& columns_;
  const std::vector<Index>& chosen_;
  Budget& budget_;
  std::vector<Index> owner_;
  std::vector<Index> lower_of_;
  std::vector<Index> row_count_;
  std::vector<Index> row_start_;
  std::vector<Index> users_;
  std::vector<Index> left_;
  std::vector<char> done_;
  std::vector<Index> single_columns_;
  std::vector<Index> single_rows_;
  Index scanned_ = 0;
  std::vector<Eta> upper_;
  std::vector<T> work_;
  std::vector<char> touched_;
  std::vector<Index> pattern_;
  std::priority_queue<Index, std::vector<Index>, std::greater<>> due_;
};

template <class T>
std::vector<Index> Factors<T>::factor(const std::vector<Sparse<T>>& columns, const std::vector<Index>& chosen,
                                      Index rows, Budget& budget) {
  etas_.clear();
  entries_.clear();
  std::vector<Index> owners = Elimination(*this, columns, chosen, rows, budget).run();
  updates_ = 0;
  fresh_size_ = size() + rows;
  return owners;
}

template <class T>
void Factors<T>::replace(Index row, const std::vector<T>& solved) {
  const std::size_t first = entries_.size();
  for (Index i = 0; i < solved.size(); ++i) {
    if (i != row && !Scalar<T>::is_zero(solved[i])) entries_.push_back({i, solved[i]});
  }
  etas_.push_back({row, solved[row], first, entries_.size()});
  ++updates_;
}

template <class T>
void Factors<T>::solve(std::vector<T>& x) const {
  for (const Eta& eta : etas_) {
    if (Scalar<T>::is_zero(x[eta.row])) continue;
    const T factor = x[eta.row] = x[eta.row] / eta.pivot;
    for (std::size_t i = eta.first; i < eta.last; ++i) x[entries_[i].index] -= entries_[i].value * factor;
  }
}

template <class T>
void Factors<T>::solve_transposed(std::vector<T>& y) const {
  for (auto eta = etas_.rbegin(); eta != etas_.rend(); ++eta) {
    T sum = y[eta->row];
    for (std::size_t i = eta->first; i < eta->last; ++i) {
      const T& value = y[entries_[i].index];
      if (!Scalar<T>::kExact || !Scalar<T>::is_zero(value)) sum -= entries_[i].value * value;
    }
    y[eta->row] = Scalar<T>::is_zero(sum) ? T{} : sum / eta->pivot;
  }
}

template class Factors<double>;
template class Factors<Rational>;

}  // namespace vasco::linear
