# Tests on several ranks of this machine. mpirun.sh knows how to keep Open MPI there.
execute_process(COMMAND ${MPIEXEC_EXECUTABLE} --version OUTPUT_VARIABLE launcher ERROR_QUIET)
if(NOT launcher MATCHES "Open ?(MPI|RTE)")
  add_test(NAME Ranks COMMAND echo "needs Open MPI")
  set_tests_properties(Ranks PROPERTIES SKIP_REGULAR_EXPRESSION "needs Open MPI")
  return()
endif()

# All the usual tests again, with a main() that starts MPI. It exports its dmumps_c to the plug-in.
add_executable(kappatau_rank_tests main.cpp ranks_test.cpp petsc_test.cpp blocks_test.cpp
  resuming_test.cpp $<TARGET_OBJECTS:kappatau_tests>)
set_target_properties(kappatau_rank_tests PROPERTIES UNITY_BUILD ON ENABLE_EXPORTS ON)
target_compile_definitions(kappatau_rank_tests PRIVATE OMPI_SKIP_MPICXX)
target_include_directories(kappatau_rank_tests SYSTEM PRIVATE ${KAPPATAU_MUMPS_INCLUDE_DIR})
target_link_libraries(kappatau_rank_tests PRIVATE $<TARGET_PROPERTY:kappatau_tests,LINK_LIBRARIES>
  kappatau_objects MPI::MPI_C -Wl,--no-as-needed ${KAPPATAU_MUMPS_LIBRARY})
add_dependencies(kappatau_rank_tests kappatau_tests)

add_executable(cluster ../../examples/cluster.c)
target_link_libraries(cluster PRIVATE kappatau::shared MPI::MPI_C)
kappatau_strict(cluster)

# Open MPI leaks by design, from libraries that it has unloaded by then. MUMPS allocates so
# often that ASan would spend most of its time recording where.
set(environment MPIRUN=${MPIEXEC_EXECUTABLE} KAPPATAU_MUMPS_PLUGIN=$<TARGET_FILE:kappatau_mumps>
  OMP_NUM_THREADS=1 OMPI_MCA_mpi_yield_when_idle=1 ASAN_OPTIONS=detect_leaks=0:malloc_context_size=0:quarantine_size_mb=8)
if(TARGET kappatau_petsc)
  list(APPEND environment KAPPATAU_PETSC_PLUGIN=$<TARGET_FILE:kappatau_petsc>)
endif()
function(add_rank_test name)
  add_test(NAME ${name} COMMAND ${ARGN})
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "${environment}" PROCESSORS 2 TIMEOUT 600)
endfunction()

set(mpirun ${CMAKE_CURRENT_SOURCE_DIR}/mpirun.sh)
set(tests $<TARGET_FILE:kappatau_rank_tests> --gtest_brief=1)
add_rank_test(Ranks.Library ${mpirun} -n 3 ${tests} --gtest_filter=Ranks.*)
set(suites On/*)
if(KAPPATAU_SANITIZE) # where all of them would take minutes
  set(suites On/Kkt.*:On/SpecialLp.*:On/Centre.*:On/Partition.*)
endif()
add_rank_test(Ranks.AsAPlatform ${mpirun} -n 2 ${tests} --serve
  --gtest_filter=${suites}:Allocation.EachFailureInASolve*)
add_rank_test(Ranks.Command ${CMAKE_CURRENT_SOURCE_DIR}/command.sh $<TARGET_FILE:kappatau>)
add_rank_test(Example.cluster ${mpirun} -n 2 $<TARGET_FILE:cluster> ${PROJECT_SOURCE_DIR}/examples/bakery.mps)
set_tests_properties(Example.cluster PROPERTIES PASS_REGULAR_EXPRESSION "^optimal on mumps: objective 1010.00\n$")

if(NOT TARGET kappatau_petsc)
  return()
endif()

set(counts 1 2 4)
if(KAPPATAU_SANITIZE)
  set(counts 3)
endif()
foreach(count ${counts})
  add_rank_test(Ranks.PetscOn${count} ${mpirun} -n ${count} ${tests} --gtest_filter=Petsc*:Blocks.*)
endforeach()
add_rank_test(Ranks.Job ${CMAKE_CURRENT_SOURCE_DIR}/job.sh $<TARGET_FILE:kappatau>)

function(add_mpi_program name source)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE kappatau::shared MPI::MPI_C ${ARGN})
  kappatau_strict(${name})
endfunction()

add_mpi_program(guest guest.c PkgConfig::KAPPATAU_PETSC_PC m ${CMAKE_DL_LIBS})
set_target_properties(guest PROPERTIES ENABLE_EXPORTS ON)
add_rank_test(Ranks.Guest ${mpirun} -n 2 $<TARGET_FILE:guest>)

add_mpi_program(blocks ../../examples/blocks.c)
add_rank_test(Example.blocks ${mpirun} -n 3 $<TARGET_FILE:blocks>)
set_tests_properties(Example.blocks PROPERTIES
  PASS_REGULAR_EXPRESSION "^optimal: 303.00 in all, and 1.00 at the first station\n$")

add_mpi_program(bench_blocks ../../bench/blocks.c)
add_rank_test(Bench.Blocks ${mpirun} -n 2 $<TARGET_FILE:bench_blocks> 1e4 0.1 tolerance 1e-4)
