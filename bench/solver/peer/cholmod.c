/* Times CHOLMOD's numeric factorisation for the Go benchmark beside this folder.
 *
 * Standard input starts with the matrix, in native binary: n, the row starts, the column
 * indices and our elimination order as int32, then the values as doubles. Each line after
 * that is a command, answered with one line of JSON:
 *
 *   analyze amd|metis|nesdis|given    factorize    peak avx2|avx512
 */
#include <cholmod.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

char *openblas_get_corename(void);

static cholmod_common common;
static cholmod_sparse *matrix;
static cholmod_factor *factor;
static int *given;

static void fail(const char *why) {
    fprintf(stderr, "%s\n", why);
    exit(1);
}

static double cpu_seconds(void) {
    struct timespec t;
    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &t);
    return t.tv_sec + 1e-9 * t.tv_nsec;
}

static void *read_array(size_t count, size_t size) {
    void *array = malloc(count * size);
    if (!array || fread(array, size, count, stdin) != count) fail("cannot read the matrix");
    return array;
}

static void read_matrix(void) {
    int n = *(int *)read_array(1, sizeof(int));
    int *start = read_array(n + 1, sizeof(int));
    cholmod_sparse both = {.nrow = n, .ncol = n, .nzmax = start[n], .p = start, .itype = CHOLMOD_INT,
                           .xtype = CHOLMOD_REAL, .dtype = CHOLMOD_DOUBLE, .sorted = 1, .packed = 1};
    both.i = read_array(start[n], sizeof(int));
    given = read_array(n, sizeof(int));
    both.x = read_array(start[n], sizeof(double));
    /* Given the upper triangle, CHOLMOD permutes with one transpose, not two. */
    matrix = cholmod_copy(&both, 1, 1, &common);
}

static void analyze(const char *name) {
    common.nmethods = 1;
    common.method[0].ordering = !strcmp(name, "amd")      ? CHOLMOD_AMD
                                : !strcmp(name, "metis")  ? CHOLMOD_METIS
                                : !strcmp(name, "nesdis") ? CHOLMOD_NESDIS
                                                          : CHOLMOD_GIVEN;
    cholmod_free_factor(&factor, &common);
    double start = cpu_seconds();
    factor = cholmod_analyze_p(matrix, strcmp(name, "given") ? NULL : given, NULL, 0, &common);
    if (!factor) fail("the analysis failed");
    printf("{\"seconds\":%g,\"entries\":%.0f,\"flops\":%.0f}\n", cpu_seconds() - start, common.lnz, common.fl);
}

static double log_determinant(void) {
    int *first = factor->super, *rows = factor->pi, *offset = factor->px;
    double *x = factor->x, sum = 0;
    for (size_t s = 0; s < factor->nsuper; s++)
        for (int j = 0; j < first[s + 1] - first[s]; j++)
            sum += 2 * log(x[offset[s] + (size_t)j * (rows[s + 1] - rows[s] + 1)]);
    return sum;
}

static void factorize(void) {
    double start = cpu_seconds();
    if (!cholmod_factorize(matrix, factor, &common) || common.status != CHOLMOD_OK) fail("the factorisation failed");
    double seconds = cpu_seconds() - start;
    printf("{\"seconds\":%g,\"logdet\":%.17g,\"core\":\"%s\"}\n", seconds, log_determinant(), openblas_get_corename());
}

/* Twelve independent chains of fused multiply-adds, in registers, keep every unit busy. */
#define CHAINS(reg, vector)                                                  \
    __asm__ volatile("vzeroall");                                            \
    for (int i = 0; i < rounds; i++)                                         \
        __asm__ volatile(".irp r,0,1,2,3,4,5,6,7,8,9,10,11\n"                \
                         "vfmadd231pd %" reg "14, %" reg "15, %" reg "\\r\n" \
                         ".endr");                                           \
    __asm__ volatile("vzeroupper");                                          \
    lanes = vector

static void peak(const char *kernel) {
    int rounds = 1000000, lanes = 0;
    double start = cpu_seconds();
#ifdef __x86_64__
    if (!strcmp(kernel, "avx512")) {
        CHAINS("zmm", 8);
    } else {
        CHAINS("ymm", 4);
    }
#endif
    double seconds = cpu_seconds() - start;
    printf("{\"seconds\":%g,\"flops\":%.0f}\n", seconds, 2.0 * 12 * lanes * rounds);
}

int main(void) {
    cholmod_start(&common);
    common.supernodal = CHOLMOD_SUPERNODAL;
    read_matrix();
    char line[64], argument[64];
    while (fgets(line, sizeof line, stdin)) {
        if (sscanf(line, "analyze %63s", argument) == 1) analyze(argument);
        else if (sscanf(line, "peak %63s", argument) == 1) peak(argument);
        else if (!strcmp(line, "factorize\n")) factorize();
        else fail("unknown command");
        fflush(stdout);
    }
    return 0;
}
