#define RK_SERIES_KERNEL rk_series_kernel_avx2
#include "ode/taylor/series_kernel.h"
