#!/usr/bin/env bash
# Installs the four programs as a stranger would, from a release archive and with go install from
# a git URL, and maps a day with each set, far from the checkout.
set -euo pipefail
cd "$(dirname "$0")/../.."

module=$(go list -m)
real_day=${OZONEMAP_TEST_DATA:-$PWD/../shared}/data/toms-l3/L3_ozone_n7t_19851001.txt
away=$(mktemp -d)
trap 'rm -rf "$away"' EXIT

DIST=$away scripts/release.sh v0.0.0-check "$(go env GOOS)/$(go env GOARCH)"
mkdir "$away/archive"
tar -C "$away/archive" --strip-components 1 -xzf "$away"/ozonemap-*.tar.gz

commit=$(git rev-parse HEAD)
git init -q --bare "$away/ozonemap.git"
git -C "$away/ozonemap.git" config receive.shallowUpdate true
git push -q "$away/ozonemap.git" HEAD:refs/heads/main
git -C "$away/ozonemap.git" symbolic-ref HEAD refs/heads/main
cd "$away"
GIT_CONFIG_COUNT=1 GIT_CONFIG_KEY_0="url.file://$away/ozonemap.git.insteadOf" GIT_CONFIG_VALUE_0="https://$module" \
  GIT_ALLOW_PROTOCOL=file GOPRIVATE=$module CGO_ENABLED=0 GOBIN=$away/installed go install -trimpath "$module/cmd/...@$commit"

try() {
  local bin=$1 version=$2 program quick=(--models A,F_axial --mesh 12 --map-mesh 24)
  for program in ozonemap ingest fitworker krigeworker; do
    "$bin/$program" --version | grep -F "$version"
    [[ $("$bin/$program" --help) == *Examples:* ]]
    "$bin/$program" completion bash | bash -n
  done
  if [ -f "$real_day" ]; then
    "$bin/ozonemap" run "$real_day" --store "$bin-store" "${quick[@]}"
  else
    echo "release: the real sample day is absent, so a simulated one is mapped"
    "$bin/ozonemap" demo --store "$bin-store"
  fi
  [ -s "$bin-store"/pictures/*.png ]
}
try "$away/archive" v0.0.0-check
try "$away/installed" "${commit:0:12}"
echo "release: ok"
