#define RK_SERIES_KERNEL rk_series_kernel_portable
#include "ode/taylor/series_kernel.h"
