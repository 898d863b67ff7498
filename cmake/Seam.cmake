# Writes kt_seam.h: a hash of every header whose types pass between the library and its plug-ins, so
# that a plug-in from another version is refused and never misread.

# These are named and not globbed, so that one that has moved is an error.
set(seam_headers include/kappatau.h src/base/context.h src/base/pool.h src/device/plugin.h
  src/kkt/shared_factor.h src/kkt/form.h src/kkt/kkt.h src/kkt/plan.h src/ldl/tree.h
  src/model/problem.h src/model/sparse.h src/options/options.h src/ranks/communicator.h
  src/ranks/petsc.h src/base/cores.h)
list(TRANSFORM seam_headers PREPEND ${PROJECT_SOURCE_DIR}/)
file(GLOB kernel_headers kernels/*.h kernels/ipm/*.h kernels/pdhg/*.h)
list(APPEND seam_headers ${kernel_headers})
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${seam_headers})

set(seam "")
foreach(header ${seam_headers})
  file(SHA256 ${header} hash)
  string(SHA256 seam "${seam}${hash}")
endforeach()
string(SUBSTRING ${seam} 0 16 seam)
file(GENERATE OUTPUT ${PROJECT_BINARY_DIR}/generated/kt_seam.h CONTENT "#define KT_SEAM 0x${seam}ULL\n")
