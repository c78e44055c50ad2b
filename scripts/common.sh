# shellcheck shell=bash disable=SC2034
# Shared by the scripts beside it. All chatter goes to standard error.
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

build_packages=(g++ cmake ninja-build libgmp-dev libcadical-dev libexpat1-dev zlib1g-dev nlohmann-json3-dev)
python_packages=(python3-dev pybind11-dev)

# Installs those of the Debian packages that are missing. Elsewhere it leaves that to the user.
need() {
  command -v dpkg-query >/dev/null || return 0
  local missing=() package sudo=()
  for package in "$@"; do
    [[ $(dpkg-query -W -f='${db:Status-Status}' "$package" 2>/dev/null) == installed ]] || missing+=("$package")
  done
  ((${#missing[@]} > 0)) || return 0
  ((EUID == 0)) || sudo=(sudo)
  echo "Installing ${missing[*]}" >&2
  "${sudo[@]}" apt-get update -qq </dev/null >&2
  "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" </dev/null >&2
}

# configure FOLDER [CMAKE OPTIONS]
configure() {
  cmake -S "$root" -B "$root/$1" -G Ninja "${@:2}" </dev/null >&2
}

# build FOLDER [TARGETS]
build() {
  flock "$root/$1" ninja -C "$root/$1" -j "$(nproc)" "${@:2}" </dev/null >&2
}
