#!/bin/bash
# Runs the solver benchmark on a small mesh, where CHOLMOD must find the same log-determinant.
set -euo pipefail
cd "$(dirname "$0")/../.."

packages=(gcc libc6-dev libsuitesparse-dev libopenblas-dev)
if ! dpkg -s "${packages[@]}" >/dev/null 2>&1; then
	apt-get update -qq
	DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${packages[@]}"
fi
go run ./bench/solver -meshes 20 -rounds 1
