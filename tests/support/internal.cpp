#include "support/internal.hpp"

#include <gtest/gtest.h>

Bench::Bench(const Lp &lp, kt_kkt_settings settings, int threads, OpenBackend open) : solver(lp)
{
    kt_context_init(&context);
    context.threads = threads;
    if (kt_reduce_model(&reduction, &model_of(solver), &context) != KT_OK ||
        open(&backend, &problem, &context) != KT_OK ||
        backend.kkt->ops->analyse(backend.kkt, &problem, settings) != KT_OK)
        throw std::runtime_error(context.message);
}

Bench::~Bench()
{
    kt_close_backend(&backend);
    kt_reduction_free(&reduction);
}

void Bench::upload(double *to, const Vector &values) const
{
    kt_executor *executor = backend.executor;
    EXPECT_EQ(executor->ops->upload(executor, to, values.data(), problem.nodes), KT_OK);
}

double *Bench::new_vector(const Vector &values) const
{
    double *vector = kt_new_vector(backend.executor);
    upload(vector, values);
    return vector;
}

Vector Bench::download(const double *from) const
{
    Vector values(problem.nodes);
    kt_executor *executor = backend.executor;
    EXPECT_EQ(executor->ops->download(executor, values.data(), from, problem.nodes), KT_OK);
    return values;
}

Vector Bench::couple(const Vector &values) const
{
    Vector product(problem.nodes);
    for (kt_index k = 0; k < problem.nodes; k++)
        product[k] = kt_sparse_dot(&problem.coupling, k, values.data());
    return product;
}
