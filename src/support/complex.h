/* <complex.h>, with the CMPLX that GNU's C library defines for GCC alone. */
#ifndef RK_SUPPORT_COMPLEX_H
#define RK_SUPPORT_COMPLEX_H

#include <complex.h>

#ifndef CMPLX
#define CMPLX(x, y) __builtin_complex((double)(x), (double)(y))
#endif

#endif
