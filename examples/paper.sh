#!/bin/sh
# Regenerates the three tables of Llorente and Morán, and pictures of the balls that they select.
#   examples/paper.sh [DIRECTORY]
# Row k of the paper's tables is level k + 1 here. PACKCERT names the command, if it is built already.
set -eu
root=$(cd "$(dirname "$0")/.." && pwd)
if [ -z "${PACKCERT:-}" ]; then
    make -s -C "$root" release
    PACKCERT="$root/target/release/packcert"
fi
out=${1:-paper}
mkdir -p "$out"

table() {
    "$PACKCERT" estimate "$@" --ties 3 --format markdown
    echo
}

for r in 1/3 1/4 1/5; do table "gasket:r=$r" --levels 10; done >"$out/table-1.md"
# Floats cannot tell the points of finer levels apart at this ratio.
table gasket:r=1/27 --levels 9 >>"$out/table-1.md"
table gasket:r=0.37 --levels 12 >"$out/table-2.md"
table gasket:r=0.42 --levels 12 >"$out/table-3.md"
echo "wrote $out/table-1.md, table-2.md and table-3.md"

"$PACKCERT" plot gasket:r=1/3 --level 7 -o "$out/gasket-1_3.svg"
"$PACKCERT" plot gasket:r=1/5 --level 7 -o "$out/gasket-1_5.svg"
"$PACKCERT" plot corners:r=1/3 --level 6 -o "$out/corners-1_3.svg"
"$PACKCERT" plot corners:r=0.4 --level 6 -o "$out/corners-0.4.svg"
