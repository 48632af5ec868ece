# scripts/structure accepts this tree, and refuses each fault in a small one.
source "$RK_SOURCE_DIR/tests/support/cli.sh"
structure=$RK_SOURCE_DIR/scripts/structure

run 0 "$structure"

plant() {
    rm -rf tree
    mkdir -p tree/{docs,include,src/low/inner,src/high/first,src/high/second}
    printf '| `src/%s/` | T |\n' low high/first high/second high >tree/docs/source.md
    echo '**Theorem X1 (one).** It holds.' >tree/docs/proofs.md
    touch tree/src/low/{a,b,c}.h tree/src/high/{top.h,first/f.h,second/s.h}
    echo '#include "low/a.h" /* Theorem X1 */' >tree/src/high/top.c
    echo '#include "low/b.h"' >tree/src/low/inner/i.c
    echo '#include "high/first/f.h"' >tree/src/high/second/s.c
}

# refuses MESSAGE FILE LINE: the tree with that line added.
refuses() {
    plant
    mkdir -p "tree/$(dirname "$2")"
    printf '%b\n' "$3" >>"tree/$2"
    run 1 "$structure" tree
    complains "$1"
}

plant
run 0 "$structure" tree
refuses 'src/low/a.c: includes src/high/top.h' src/low/a.c '#include "high/top.h"'
refuses 'src/low/a.c: includes src/high/top.h' src/low/a.c '#include "../high/top.h"'
refuses 'src/low/a.c: includes src/high/top.h' src/low/a.c '# include <high/top.h>'
refuses 'includes src/high/top.h' src/low/inner/i.c '#include "high/top.h"'
refuses 'includes src/high/second/s.h' src/high/first/f.c '#include "high/second/s.h"'
refuses 'is not listed' src/other/x.c ''
refuses 'Theorem X2 is not stated' src/low/a.h '/* Theorem X2 */'
refuses 'Lemma X1 is not stated' src/low/a.h '/* Lemma X1 */'
refuses 'Theorem X2 is not stated' src/low/a.h '/* by Theorem\n * X2 */'
refuses 'X1: this number is used twice' docs/more.md '**Lemma X1 (two).** So does this.'
refuses 'Lemma X3 is not cited' docs/more.md '**Lemma X3 (three).** Nothing uses it.'

plant
echo '#include "low/b.h"' >tree/src/low/a.c
echo '#include "c.h"' >tree/src/low/b.h
run 0 "$structure" tree
echo '#include "low/a.h"' >tree/src/low/c.c
run 1 "$structure" tree
complains 'these include each other'

finish
