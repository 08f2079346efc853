#!/bin/sh
# Installs packcert outside the checkout, from its package and from its last commit, and uses each.
set -eu
root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

(cd "$root" && cargo package --locked --no-verify --allow-dirty --target-dir "$work/packed")
cd "$work"
tar -xzf packed/package/packcert-*.crate
export CARGO_TARGET_DIR="$work/build"
cargo install --locked --root from-package --path packcert-*/
cargo install --locked --root from-git --git "file://$root"

for place in from-package from-git; do
    "$place/bin/packcert" --version
    "$place/bin/packcert" certify gasket:r=0.42 --digits 8 -o "$place.json"
    "$place/bin/packcert" verify from-*.json --system gasket:r=0.42 >/dev/null
done
echo "both installations certify and verify"
