#!/bin/sh
# Z3 in three settings, until one proves the goal in the file $1. The limit is on steps, not on
# time, so a busy machine gives the same answer. Most goals fall to the first setting, which takes
# each product for an unknown.
matching="auto_config=false smt.mbqi=false"
for setting in "$matching smt.arith.nl=false" "$matching smt.arith.solver=2" ""; do
    if [ "$(z3 -smt2 rlimit=2000000 -T:30 $setting "$1" 2>/dev/null)" = unsat ]; then
        echo unsat
        exit
    fi
done
echo unknown
