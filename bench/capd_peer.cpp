// Integrates one problem with CAPD, for integrate.py: Taylor order 20, C0HOTripletonSet, default
// tolerances. Prints the CPU seconds of the integration alone, and the widest component.
//
// Arguments: the field in CAPD's syntax, the end time, then two bounds for each variable and each
// parameter.
#include <capd/capdlib.h>

#include <algorithm>
#include <cstdio>
#include <ctime>
#include <exception>

int main(int argc, char **argv)
try {
    capd::IMap field(argv[1]);
    const int dimension = static_cast<int>(field.dimension());
    capd::IVector start(dimension);
    for (int i = 0; 4 + 2 * i < argc; i++) {
        const capd::interval range(argv[3 + 2 * i], argv[4 + 2 * i]);
        if (i < dimension)
            start[i] = range;
        else
            field.setParameter(i - dimension, range);
    }
    const std::clock_t before = std::clock();
    capd::IOdeSolver solver(field, 20);
    capd::ITimeMap flow(solver);
    capd::C0HOTripletonSet set(start);
    const capd::IVector end = flow(capd::interval(argv[2], argv[2]), set);
    const double seconds = static_cast<double>(std::clock() - before) / CLOCKS_PER_SEC;
    double width = 0;
    for (int i = 0; i < dimension; i++)
        width = std::max(width, end[i].rightBound() - end[i].leftBound());
    std::printf("%.9f %.6e\n", seconds, width);
    return 0;
} catch (const std::exception &) {
    return 3;
}
