/* Stands in for libFuzzer with any compiler: runs a harness once on each file given. */
#include "fuzz.h"

static void replay(const char *path)
{
    printf("%s\n", path);
    fflush(stdout);
    FILE *file = fopen(path, "rb");
    REQUIRE(file && fseek(file, 0, SEEK_END) == 0, "cannot read %s", path);
    const size_t length = (size_t)ftell(file);
    rewind(file);
    /* No spare byte, so that the sanitizers see a read past the end. */
    uint8_t *bytes = malloc(length ? length : 1);
    REQUIRE(bytes && fread(bytes, 1, length, file) == length, "cannot read %s", path);
    fclose(file);
    LLVMFuzzerTestOneInput(bytes, length);
    free(bytes);
}

int main(int argc, char **argv)
{
    REQUIRE(argc > 1, "usage: %s FILE...", argv[0]);
    for (int i = 1; i < argc; i++)
        replay(argv[i]);
    return 0;
}
