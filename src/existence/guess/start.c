#include "existence/guess/start.h"

#include "support/memory.h"

void rk_start_init(rk_start *start, int count)
{
    *start = (rk_start){.values = RK_NEW(rk_start_value, count), .count = count};
    for (int v = 0; v < count; v++) {
        fmpq_init(&start->values[v].value);
        fmpq_init(&start->values[v].slack);
    }
}

void rk_start_clear(rk_start *start)
{
    for (int v = 0; v < start->count; v++) {
        fmpq_clear(&start->values[v].value);
        fmpq_clear(&start->values[v].slack);
    }
    free(start->values);
}
