# Exported C, Fortran and Python compile and run, and hold the nearest doubles and the exact name.
source "$RK_SOURCE_DIR/tests/support/cli.sh"
for tool in cc gfortran python3; do
    command -v $tool >/dev/null || skip "$tool is not installed"
done

cat >print.c <<'END'
#include "scheme.h"
#include <stdio.h>
#define JOIN(a, b) a##b
#define PART(prefix, part) JOIN(prefix, part)
int main(void)
{
    const int stages = PART(ID, _stages);
    puts(PART(ID, _name));
    for (int k = 0; k < stages * stages; k++)
        printf("%.20Lg\n", (long double)PART(ID, _a)[k / stages][k % stages]);
    for (int k = 0; k < 2 * stages; k++)
        printf("%.20Lg\n", (long double)(k < stages ? PART(ID, _b) : PART(ID, _c))[k % stages]);
}
END
cat >print.F90 <<'END'
program show
  use MODULE
  write (*, '(a)') name
  write (*, '(es44.33e3)') transpose(a), b, c
end program
END

# compile SCHEME [FLAGS]: leaves what each language prints in c.txt and fortran.txt.
compile() {
    rkexport "$@" -o scheme.h && rkexport "$@" -o scheme.f90 && rkexport "$@" -o scheme.py
    local id
    id=$(sed -n 's/^module \(.*\)_tableau$/\1/p' scheme.f90)
    run 0 cc -std=c11 -Wall -Wpedantic -Wno-unused -Werror "-DID=$id" print.c -o print_c
    run 0 gfortran -std=f2008 -Wall -Werror "-DMODULE=${id}_tableau" scheme.f90 print.F90 -o print_f
    ./print_c >c.txt && ./print_f >fortran.txt
}

{
    cat <<'END'
name: 3/8 "rule" */ ??/ it's $x \n %s Nørsett'); stop ! ééééééééééééééééééééééééééééééééééééééé &
END
    rkexport three-eighths --to rk | tail -n +2
} >awkward.rk
{
    for ((i = 0; i < 60; i++)); do
        echo "$i/61 | $(yes 1/61 | head -n $i | xargs)"
    done
    echo "| $(yes 1/60 | head -n 60 | xargs)"
} >large.rk

for scheme in euler dormand-prince gauss-8 s3o4 erk33-paper awkward.rk large.rk; do
    compile $scheme
    rkexport $scheme --digits 60 -o reference.json
    run 0 python3 "$RK_SOURCE_DIR/tests/data/export/check.py" reference.json scheme.py c.txt fortran.txt
done

compile gauss-2 --digits 36
expect "quadruple precision" grep -qF -- "-3.8675134594812882254574390250978" fortran.txt
run 0 python3 -c 'from scheme import A; print(A[0][1])'
prints "-0.0386751345948128822545743902509787278"
finish
