#!/usr/bin/env bash
# Tests the viewer in Chromium, and the outputs in DuckDB, xarray, cdo, GDAL and Poppler.
set -euo pipefail
cd "$(dirname "$0")/../../test/downstream"

# g++ links DuckDB, which comes as a Go module.
packages=(cdo chromium fonts-liberation g++ gdal-bin poppler-utils python3-netcdf4 python3-pandas python3-scipy python3-xarray)
if ! dpkg --status "${packages[@]}" >/dev/null 2>&1; then
	apt-get update -qq
	DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${packages[@]}"
fi

export CGO_ENABLED=1
go vet ./...
go test -count=1 -timeout 20m "$@" ./...
