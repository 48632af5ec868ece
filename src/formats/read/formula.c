#include "formats/read/formula.h"

#include "expr/expr.h"
#include "support/error.h"
#include <string.h>

#define LETTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"
#define DIGITS "0123456789"

typedef struct {
    rk_text *out;
    const char *at;
    int nesting;
    const char *failure;
} translation;

size_t rk_latex_command_length(const char *text)
{
    if (*text != '\\')
        return 0;
    const size_t letters = strspn(text + 1, LETTERS);
    return 1 + (letters ? letters : text[1] != '\0');
}

bool rk_latex_is_command(const char *text, const char *names)
{
    const size_t length = rk_latex_command_length(text);
    while (length && *names) {
        const size_t size = strcspn(names, " ");
        if (size == length - 1 && strncmp(names, text + 1, size) == 0)
            return true;
        names += size + (names[size] == ' ');
    }
    return false;
}

const char *rk_latex_skip_group(const char *text, char open, char close)
{
    const char *at = text + strspn(text, " \t");
    if (*at != open)
        return text;
    for (int depth = 0; *at; at++) {
        depth += (*at == open) - (*at == close);
        if (depth == 0)
            return at + 1;
    }
    return at;
}

static bool ends_in(const rk_text *text, const char *set)
{
    return text->length > 0 && strchr(set, text->data[text->length - 1]);
}

/* A factor after a letter needs its *. After a number the parser implies it. */
static void start_factor(translation *run)
{
    const char *end = run->out->length ? run->out->data + run->out->length : NULL, *word = end;
    while (word && word > run->out->data && strchr(LETTERS, word[-1]))
        word--;
    if (word && word < end && !(rk_expr_is_reserved(word) && strcmp(word, "pi") != 0))
        rk_text_add(run->out, "*");
}

static void translate_item(translation *run);

static void translate_group(translation *run)
{
    run->at++;
    while (!run->failure && *run->at && *run->at != '}')
        translate_item(run);
    if (*run->at)
        run->at++;
    else if (!run->failure)
        run->failure = "a { is not closed";
}

/* A group, or one token, in brackets. Doubled, they also hold the halves of an \over. */
static void translate_argument(translation *run)
{
    run->at += strspn(run->at, " \t");
    const bool over = *run->at == '{';
    rk_text_add(run->out, over ? "((" : "(");
    if (over)
        translate_group(run);
    else if (*run->at)
        translate_item(run);
    rk_text_add(run->out, over ? "))" : ")");
}

static void translate_root(translation *run)
{
    const char *index = run->at + strspn(run->at, " \t");
    run->at = rk_latex_skip_group(run->at, '[', ']');
    const int length = (int)(run->at - index) - 2;
    start_factor(run);
    rk_text_add(run->out, length > 0 ? "(" : "sqrt");
    translate_argument(run);
    if (length > 0)
        rk_text_printf(run->out, "^(1/%.*s))", length, index + 1);
}

static void translate_fraction(translation *run)
{
    if (ends_in(run->out, DIGITS)) {
        run->failure =
            "a number before \\frac may be added to it or multiply it: write + or \\cdot";
        return;
    }
    start_factor(run);
    rk_text_add(run->out, "(");
    translate_argument(run);
    rk_text_add(run->out, "/");
    translate_argument(run);
    rk_text_add(run->out, ")");
}

static void translate_command(translation *run)
{
    const char *command = run->at;
    const size_t length = rk_latex_command_length(command);
    run->at += length;
    if (rk_latex_is_command(command, "frac dfrac tfrac cfrac nicefrac sfrac")) {
        translate_fraction(run);
    } else if (rk_latex_is_command(command, "sqrt")) {
        translate_root(run);
    } else if (rk_latex_is_command(command, "cdot times")) {
        rk_text_add(run->out, "*");
    } else if (rk_latex_is_command(command, "over")) {
        rk_text_add(run->out, ")/(");
    } else if (rk_latex_is_command(command, "phantom hphantom vphantom hspace rule")) {
        run->at = rk_latex_skip_group(rk_latex_skip_group(run->at, '[', ']'), '{', '}');
        if (rk_latex_is_command(command, "rule"))
            run->at = rk_latex_skip_group(run->at, '{', '}');
    } else if (rk_latex_is_command(command, "pm mp multicolumn multirow vdots ddots")) {
        run->failure = "an entry must be one number: write out \\pm, dots and merged cells";
    } else if (rk_latex_is_command(command, "ldots dots")) {
        rk_text_add(run->out, "...");
    } else if (length > 2 &&
               !rk_latex_is_command(
                   command, "left right big Big bigl bigr Bigl Bigr quad qquad displaystyle "
                            "textstyle scriptstyle small footnotesize strut mathstrut "
                            "mathrm mathbf mathit boldsymbol text textbf mbox num")) {
        start_factor(run);
        rk_text_add_bytes(run->out, command + 1, length - 1);
    }
}

static void translate_character(translation *run)
{
    const char *at = run->at;
    if (strncmp(at, "{,}", 3) == 0 || strncmp(at, "{.}", 3) == 0) {
        rk_text_add(run->out, ".");
        run->at += 3;
    } else if (strncmp(at, "{}", 2) == 0 || strncmp(at, "{-}", 3) == 0) {
        rk_text_add(run->out, at[1] == '-' ? "-" : "");
        run->at += at[1] == '-' ? 3 : 2;
    } else if (*at == '{') {
        start_factor(run);
        translate_argument(run);
    } else if (*at == '^') {
        rk_text_add(run->out, "^");
        run->at++;
        translate_argument(run);
    } else if (*at == '_' && at[1] == '{') {
        run->at = rk_latex_skip_group(at + 1, '{', '}');
        rk_text_printf(run->out, "_%.*s", (int)strcspn(at + 2, "}"), at + 2);
    } else if (strchr(" \t$~", *at)) {
        /* Two numbers with only a space between them lack an &. */
        run->at += strspn(at, " \t$~");
        if (*run->at && strchr(DIGITS ".", *run->at) && ends_in(run->out, DIGITS LETTERS))
            rk_text_add(run->out, " ");
    } else {
        if (*at == '(')
            start_factor(run);
        rk_text_add_bytes(run->out, run->at++, 1);
    }
}

static void translate_item(translation *run)
{
    if (++run->nesting > RK_EXPR_MAX_NESTING / 4)
        run->failure = "the formula is nested past the limit of 50";
    else if (*run->at == '\\')
        translate_command(run);
    else
        translate_character(run);
    run->nesting--;
}

rk_status rk_latex_to_expression(rk_text *text, rk_cursor formula, rk_error *error)
{
    translation run = {text, formula.text, 0, NULL};
    while (!run.failure && *run.at)
        translate_item(&run);
    return run.failure ? RK_FAIL_AT(error, formula.line, formula.column, "%s", run.failure) : RK_OK;
}
