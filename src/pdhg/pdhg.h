/* The first-order engine: restarted, reflected Halpern PDHG. It factors nothing. */
#ifndef KT_PDHG_PDHG_H
#define KT_PDHG_PDHG_H

#include "engine/engine.h"

extern const kt_engine_ops kt_pdhg_engine;

#endif
