/* A program whose data live on a GPU: it solves the model of bakery.mps from device arrays, on its
 * own stream, and receives the plan in a device array.
 *
 *     nvcc examples/device_arrays.c -Iinclude -Lbuild -lkappatau -Xlinker -rpath,"$PWD/build" \
 *         -o build/device_arrays */
#include <cuda_runtime_api.h>
#include <kappatau.h>

#include <stdio.h>

enum { ROWS = 4, COLUMNS = 3, ENTRIES = 11 };

/* All that the program keeps on the device. A real one would fill it with its own kernels. */
typedef struct bakery {
    kt_count start[ROWS + 1];
    kt_index index[ENTRIES];
    double value[ENTRIES];
    double cost[COLUMNS];
    double column_upper[COLUMNS];
    double row_lower[ROWS];
    double row_upper[ROWS];
    double trays[COLUMNS];
} bakery;

static const bakery TODAY = {.start = {0, 3, 6, 9, 11},
                             .index = {0, 1, 2, 0, 1, 2, 0, 1, 2, 0, 2},
                             .value = {5, 3, 3, 2, 3, 1, 1, 4, 2, 1, 1},
                             .cost = {30, 55, 32},
                             .column_upper = {KT_INFINITY, KT_INFINITY, 10},
                             .row_lower = {-KT_INFINITY, -KT_INFINITY, -KT_INFINITY, 15},
                             .row_upper = {120, 52, 56, KT_INFINITY}};

/* kappatau's work follows whatever is in the stream, so there is no need to wait first. */
static int plan_the_day(bakery *on_device, cudaStream_t stream)
{
    const kt_lp lp = {.rows = ROWS,
                      .columns = COLUMNS,
                      .sense = KT_MAXIMIZE,
                      .layout = KT_CSR,
                      .start = on_device->start,
                      .index = on_device->index,
                      .value = on_device->value,
                      .cost = on_device->cost,
                      .column_upper = on_device->column_upper,
                      .row_lower = on_device->row_lower,
                      .row_upper = on_device->row_upper};
    kt_solver *solver = kt_create();
    kt_set_cuda_stream(solver, stream);
    kt_error error = kt_set_option(solver, "backend", "cuda");
    if (!error) error = kt_set_option(solver, "device", "0");
    if (!error) error = kt_load_from_device(solver, &lp);
    if (!error) error = kt_solve(solver);
    if (!error) error = kt_get_vector_to_device(solver, KT_PRIMAL, on_device->trays, COLUMNS);
    if (error)
        (void)fprintf(stderr, "%s\n", kt_error_message(solver));
    else
        printf("%s on %s: profit %.2f\n", kt_status_name(kt_get_status(solver)),
               kt_get_backend(solver), kt_get_objective(solver));
    kt_free(solver);
    return error == KT_OK;
}

static int works(cudaError_t status)
{
    if (status != cudaSuccess) (void)fprintf(stderr, "CUDA: %s\n", cudaGetErrorString(status));
    return status == cudaSuccess;
}

int main(void)
{
    int devices = 0;
    if (cudaGetDeviceCount(&devices) != cudaSuccess || devices == 0) {
        (void)fputs("this example needs a GPU\n", stderr);
        return 1;
    }
    cudaStream_t stream = NULL;
    bakery *on_device = NULL;
    double trays[COLUMNS];
    const int done =
        works(cudaSetDevice(0)) && works(cudaStreamCreate(&stream)) &&
        works(cudaMalloc((void **)&on_device, sizeof TODAY)) &&
        works(cudaMemcpyAsync(on_device, &TODAY, sizeof TODAY, cudaMemcpyHostToDevice, stream)) &&
        plan_the_day(on_device, stream) &&
        works(cudaMemcpyAsync(trays, on_device->trays, sizeof trays, cudaMemcpyDeviceToHost,
                              stream)) &&
        works(cudaStreamSynchronize(stream));
    if (done) printf("bake %.2f, %.2f and %.2f trays\n", trays[0], trays[1], trays[2]);
    (void)cudaFree(on_device);
    if (stream) (void)cudaStreamDestroy(stream);
    return done ? 0 : 1;
}
