#include "support/internal.hpp"

#include "support/platform.hpp"

static kt_error open_backend(Bench &bench, const kt_options &options, bool wide_indices)
{
    kt_backend &backend = bench.backend;
    backend.problem = &bench.problem;
    backend.context = &bench.context;
    backend.device.settings = kt_device_settings_of(&options, nullptr);
    backend.device.settings.wide_indices = wide_indices;
    if (shared_communicator) {
        kt_solver *solver = bench.solver;
        kt_options shared = options;
        KT_TRY(kt_join_ranks(&solver->ranks, nullptr, &shared, &solver->context));
        kt_add_ranks(&backend.device, &solver->ranks);
    }
    if (OnPlatform::current) KT_TRY(kt_choose_device(&backend.device, &options, &bench.context));
    KT_TRY(kt_open_executor(&backend));
    return kt_open_kkt(&backend, &options);
}

Bench::Bench(const Lp &lp, kt_kkt_settings settings, int threads, bool wide_indices) : solver(lp)
{
    kt_context_init(&context);
    context.threads = threads;
    kt_options options = static_cast<kt_solver *>(solver)->options;
    if (!OnPlatform::current) {
        options.form = settings.form;
        options.ordering = settings.ordering;
    }
    if (kt_presolve_model(&presolved, &model_of(solver), {KT_NO_PRESOLVE, 1e-8}, &context) !=
            KT_OK ||
        open_backend(*this, options, wide_indices) != KT_OK)
        throw std::runtime_error(context.message);
}

Bench::~Bench()
{
    kt_close_backend(&backend);
    kt_solver *handle = solver;
    kt_leave_ranks(&handle->ranks, KT_OK, &handle->solution);
    kt_presolved_free(&presolved);
}

void Bench::upload(double *to, const Vector &values, kt_extent extent) const
{
    kt_executor *executor = backend.executor;
    EXPECT_EQ(executor->ops->upload(executor, extent, to, values.data()), KT_OK);
}

double *Bench::new_vector(const Vector &values, kt_extent extent) const
{
    double *vector = kt_new_vector(backend.executor, extent);
    upload(vector, values, extent);
    return vector;
}

Vector Bench::download(const double *from, kt_extent extent) const
{
    Vector values(kt_extent_length(&problem, extent));
    kt_executor *executor = backend.executor;
    EXPECT_EQ(executor->ops->download(executor, extent, values.data(), from), KT_OK);
    return values;
}

Vector Bench::multiply(const Vector &values) const
{
    Vector product(problem.variables);
    for (kt_index k = 0; k < problem.variables; k++)
        product[k] = kt_sparse_dot(&problem.off_diagonal, k, values.data());
    return product;
}
