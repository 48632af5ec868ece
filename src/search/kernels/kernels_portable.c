#define RK_LANES 1

#include "interval/box.h"
#include "search/kernels/linear.h"
#include "search/kernels/propagate.h"

enum { MOST_SWEEPS = 12 };
static const double WORTH_ANOTHER_SWEEP = 0.2;

const rk_kernels *rk_kernels_for(rk_isa isa)
{
    static const rk_kernels portable = {propagate_boxes, linearise, multiply};
    return isa == RK_ISA_AVX512 ? rk_kernels_avx512()
           : isa == RK_ISA_AVX2 ? rk_kernels_avx2()
                                : &portable;
}

bool rk_propagate_box(rk_interval *box, const rk_tape *tape, double cutoff, rk_interval *ranges,
                      bool *narrowed)
{
    unsigned empty = load_boxes(ranges, box, tape, cutoff);
    for (int k = 0; k < MOST_SWEEPS; k++) {
        empty =
            sweep_backward(ranges, narrowed, tape, sweep_forward(ranges, narrowed, tape, empty));
        if (empty)
            return false;
        const double gain = rk_box_gain(box, ranges, tape->variable_count);
        store_boxes(box, ranges, tape->variable_count);
        if (gain < WORTH_ANOTHER_SWEEP)
            break;
    }
    return true;
}
