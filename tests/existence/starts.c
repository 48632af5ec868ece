#include "existence/starts.h"

#include "local/local.h"
#include "support/memory.h"
#include <stdio.h>

enum { MAX_DRAWS = 20000, PATIENCE = 12 };

static void stop(const char *cause)
{
    fprintf(stderr, "%s\n", cause);
    abort();
}

double *start_by_search(const rk_model *model, int index)
{
    rk_local_problem *problem = rk_local_problem_new(&(rk_local_goal){.system = &model->system});
    rk_local *local = rk_local_new(problem);
    double *start = RK_NEW(double, model->system.variable_count);
    bool found = false;
    for (int draw = 0; !found && draw < MAX_DRAWS; draw++) {
        rk_random random = rk_random_stream((uint64_t)index, (uint64_t)draw);
        rk_local_draw(start, local, &random, 1);
        found = rk_local_project(local, start, PATIENCE);
    }
    if (!found)
        stop("the local search reached no solution");
    rk_local_free(local);
    rk_local_problem_free(problem);
    return start;
}

double *start_from_tableau(const rk_model *model, const rk_tableau *tableau)
{
    const int count = rk_entry_count(model->stages);
    double *start = RK_NEW(double, model->system.variable_count);
    rk_interval *entries = RK_NEW(rk_interval, count);
    rk_tableau_enclose_doubles(entries, tableau);
    for (int index = 0; index < count; index++) {
        const rk_node node = rk_model_entry(model, index);
        const int v = node == RK_NO_NODE ? -1 : rk_system_variable_index(&model->system, node);
        if (v >= 0)
            start[v] = rk_interval_mid(entries[index]);
    }
    free(entries);
    return start;
}

double *start_from_catalogue(const rk_model *model, const char *name)
{
    rk_tableau *tableau = NULL;
    rk_error error;
    if (rk_catalogue_load(&tableau, name, &error) != RK_OK)
        stop(error.message);
    double *start = start_from_tableau(model, tableau);
    rk_tableau_free(tableau);
    return start;
}

void add_noise(double *start, const rk_model *model, double size, rk_random *random)
{
    for (int v = 0; v < model->system.variable_count; v++)
        start[v] += rk_random_between(random, -size, size);
}

bool prove_at(rk_proof *proof, const rk_model *model, const double *start, double pin_distance)
{
    const rk_proof_options options = {.pin_distance = pin_distance, .digits = 20};
    return rk_prove(proof, model, start, &options);
}

double distance_to_start(const rk_proof *proof, const double *start)
{
    double distance = 0;
    for (int v = 0; v < proof->value_count; v++)
        distance = fmax(distance, fabs(mpfi_get_d(proof->values + v) - start[v]));
    return distance;
}

void bare_model_init(rk_model *model, rk_node *x, int count)
{
    rk_model_init(model, 1, false);
    for (int v = 0; v < count; v++)
        x[v] = rk_system_variable(&model->system, "x", NULL, NULL);
}

rk_node minus_fraction(rk_model *model, rk_node x, slong numerator, ulong denominator)
{
    const rk_node fraction = rk_system_fraction(&model->system, numerator, denominator);
    return rk_system_sub(&model->system, x, fraction);
}

rk_node power_of_ten(rk_model *model, int sign, long exponent)
{
    fmpq_t value;
    fmpq_init(value);
    rk_fmpq_set_power_of_ten(value, exponent);
    fmpq_mul_si(value, value, sign);
    const rk_node node = rk_system_constant(&model->system, value);
    fmpq_clear(value);
    return node;
}

rk_tableau *tableau_from_text(const char *text)
{
    rk_tableau_list *list = NULL;
    rk_error error;
    if (rk_tableau_list_read(&list, text, strlen(text), &error) != RK_OK)
        stop(error.message);
    rk_tableau *tableau = rk_tableau_copy(rk_tableau_list_get(list, 0));
    rk_tableau_list_free(list);
    return tableau;
}

rk_tableau *tableau_rounded(const rk_tableau *tableau, int digits)
{
    char *text = NULL;
    rk_error error;
    if (rk_tableau_export(&text, tableau, "rk", digits, &error) != RK_OK)
        stop(error.message);
    rk_tableau *rounded = tableau_from_text(text);
    rk_free(text);
    return rounded;
}
