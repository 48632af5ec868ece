#include "ode/sets/set.h"
#include "support/harness.h"
#include "support/random.h"

enum { STATES = 3, VARIABLES = 4, POINTS = 32 };

/* A turn in some plane with a slight stretch, pushed by the parameter, and known only roughly. */
static void draw_map(rk_map *map, rk_random *random, double vagueness)
{
    const int p = rk_random_below(random, STATES), q = (p + 1) % STATES;
    const double angle = rk_random_between(random, -1, 1);
    for (int i = 0; i < STATES; i++) {
        map->value[i] = (rk_ball){rk_random_between(random, -1, 1), vagueness / 8};
        for (int j = 0; j < VARIABLES; j++)
            map->jacobian[i * VARIABLES + j] =
                (rk_ball){(i == j) + rk_random_between(random, -0.05, 0.05), vagueness};
    }
    map->jacobian[p * VARIABLES + p].mid = map->jacobian[q * VARIABLES + q].mid = cos(angle);
    map->jacobian[p * VARIABLES + q].mid = -sin(angle);
    map->jacobian[q * VARIABLES + p].mid = sin(angle);
}

static long double extreme(rk_ball ball, long double direction)
{
    return (long double)ball.mid + (direction < 0 ? -ball.rad : ball.rad);
}

/* Of the maps that the enclosure allows, one that pushes the point outward. */
static void move_point(long double *point, const rk_set *set, const rk_map *map)
{
    long double moved[STATES];
    for (int i = 0; i < STATES; i++) {
        long double outward = 0;
        for (int j = 0; j < VARIABLES; j++)
            outward += map->jacobian[i * VARIABLES + j].mid * (point[j] - set->centre[j]);
        moved[i] = extreme(map->value[i], outward);
        for (int j = 0; j < VARIABLES; j++) {
            const long double offset = point[j] - set->centre[j];
            moved[i] += extreme(map->jacobian[i * VARIABLES + j], outward * offset) * offset;
        }
    }
    for (int i = 0; i < STATES; i++)
        point[i] = moved[i];
}

static void follow_corners(rk_random *random, double vagueness)
{
    rk_set sets[2];
    rk_map map;
    rk_arena arena = {0};
    rk_set_init(&sets[0], STATES, VARIABLES, &arena);
    rk_set_init(&sets[1], STATES, VARIABLES, &arena);
    rk_map_init(&map, STATES, VARIABLES, &arena);
    const rk_interval box[VARIABLES] = {{0, 1}, {-1, 1}, {2, 2.125}, {-0.5, 0.25}};
    rk_set_from_box(&sets[0], box);
    long double points[POINTS][VARIABLES];
    for (int p = 0; p < POINTS; p++)
        for (int j = 0; j < VARIABLES; j++)
            points[p][j] = p >> j & 1 ? box[j].hi : box[j].lo;
    for (int step = 0; step < 80; step++) {
        const rk_set *set = &sets[step % 2];
        rk_set *image = &sets[1 - step % 2];
        draw_map(&map, random, vagueness);
        CHECK(rk_set_map(image, set, &map), "no overflow");
        for (int p = 0; p < POINTS; p++) {
            move_point(points[p], set, &map);
            for (int i = 0; i < STATES; i++)
                CHECK(image->box[i].lo <= points[p][i] && points[p][i] <= image->box[i].hi,
                      "a point escapes at step %d", step);
        }
    }
    long double top = -HUGE_VALL;
    for (int p = 0; p < POINTS; p++)
        top = fmaxl(top, points[p][0]);
    CHECK(sets[0].box[0].hi - top < 1e-10 + 1e4 * vagueness, "the set has grown by wrapping");
    rk_arena_clear(&arena);
}

static void images_hold_their_points_and_do_not_wrap(void)
{
    rk_random random = {1};
    for (int trial = 0; trial < 40; trial++)
        follow_corners(&random, trial % 4 ? ldexp(1, -7 - trial / 2) : 0);
}

static void restriction_narrows_or_empties(void)
{
    rk_set set;
    rk_arena arena = {0};
    rk_set_init(&set, 1, 1, &arena);
    rk_set_from_box(&set, &(rk_interval){0, 4});
    CHECK(rk_set_restrict(&set, &(rk_interval){3, 5}) && set.box[0].lo == 3 && set.box[0].hi == 4,
          "an overlap");
    CHECK(!rk_set_restrict(&set, &(rk_interval){0, 2}), "no overlap");
    rk_arena_clear(&arena);
}

TEST_MAIN(TEST(images_hold_their_points_and_do_not_wrap), TEST(restriction_narrows_or_empties))
