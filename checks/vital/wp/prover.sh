#!/bin/sh
# Z3 in several settings, until one proves the goal in the file $1. The limit is on steps, so a
# busy machine gives the same answer. Most goals fall to the first setting, which takes each
# product for an unknown.

# Z3 drowns in instances of these library facts. With fewer facts, a proof is still a proof.
needless="CompatOrderMult|separated_1|separated_trans|separated_included|included_trans"
goal=$(awk -v RS= "!/^;; ($needless)\n/" "$1")

matching="auto_config=false smt.mbqi=false"
for setting in \
    "$matching smt.arith.solver=2 smt.arith.nl=false" \
    "$matching smt.arith.solver=6 smt.arith.nl=false" \
    "$matching smt.arith.solver=2" \
    ""
do
    answer=$(printf '%s\n' "$goal" | z3 -smt2 -in -T:45 rlimit=2000000 $setting 2>/dev/null)
    if [ "$answer" = unsat ]; then
        echo unsat
        exit
    fi
done
echo unknown
