#compdef kappatau
# Written by ./dev generate from kappatau --help. Edit that, not this file.

if ((CURRENT == 2)); then
    compadd -- solve convert verify iis bench doctor --help --version
    return
fi
shift words
((CURRENT--))
case $words[1] in
solve)
    _arguments \
        '--json=[write the solution\: status, values, duals or rays]:FILE:_files' \
        '--solution=[write it as .json, .csv or .sol (HiGHS'"'"'s), by the suffix]:FILE:_files' \
        '--solution-format=[whatever the suffix]:json|csv|highs|gurobi:(json csv highs gurobi)' \
        '--start=[warm start from a solution, or part of one, matched by name]:SOLUTION:_files' \
        '--basis=[write an optimal basis as .bas (MPS) or .basis (HiGHS'"'"'s)]:FILE:_files' \
        '--start-basis=[start the simplex from a basis in either format]:FILE:_files' \
        '--trace=[write mu, sigma, step and more for each iteration, as CSV]:FILE:_files' \
        '--report=[write one HTML page\: verdict, matrix, ranges, convergence]:FILE:_files' \
        '--total-time[make --time-limit count reading and writing too]' \
        '--quiet[print only warnings and errors]' \
        '--tolerance=[the relative error that a certificate may have \[1e-8\]]:T: ' \
        '--time-limit=[stop after this much wall time \[inf\]]:SECONDS: ' \
        '--iteration-limit=[stop after this many; -1 means 1000 a run for hsd, and none for the others \[-1\]]:N: ' \
        '--memory-limit=[refuse a solve predicted to need more; also 8GB and the like \[inf\]]:MB: ' \
        '--threads=[threads to use; 0 means OMP_NUM_THREADS, or every core \[0\]]:N: ' \
        '--backend=[auto takes a GPU, if there is one and it should be quicker \[auto\]]:auto|cpu|cuda|mumps|petsc:(auto cpu cuda mumps petsc)' \
        '--presolve=[simplify the model first \[on\]]:off|on:(off on)' \
        '--method=[auto takes hsd, or pdhg where a factor is too dear \[auto\]]:auto|hsd|pdhg|simplex|hsd-plain|primal-dual|long-step|short-step:(auto hsd pdhg simplex hsd-plain primal-dual long-step short-step)' \
        '--crossover=[on gives an optimal basis; auto only settles a stall \[auto\]]:auto|on|off:(auto on off)' \
        '--ranging=[give every cost'"'"'s and right-hand side'"'"'s range; needs a basis \[off\]]:off|on:(off on)' \
        '--mu=[above 0\: find this point of the central path, not an optimum \[0\]]:MU: ' \
        '--partition=[tell which bounds are tight in every optimum \[off\]]:off|on:(off on)' \
        '--correctors=[centrality correctors an iteration, 0 to 20; -1 chooses \[-1\]]:N: ' \
        '--sigma-exponent=[sigma is (1 - the predictor'"'"'s step) to this power \[3\]]:E: ' \
        '--step-factor=[the share of the way to the boundary; 0 chooses \[0\]]:F: ' \
        '--sigma-min=[long-step\: the least sigma \[0.01\]]:S: ' \
        '--sigma-max=[long-step\: the greatest sigma \[0.5\]]:S: ' \
        '--gamma=[long-step\: complementarity products stay above gamma mu \[0.001\]]:G: ' \
        '--theta=[short-step\: the products stay within theta mu of mu \[0.4\]]:T: ' \
        '--delta=[short-step\: sigma is 1 - delta / sqrt(pairs) \[0.4\]]:D: ' \
        '--form=[factor normal equations, or the augmented system \[auto\]]:auto|rows|columns|augmented:(auto rows columns augmented)' \
        '--ordering=[the fill-reducing order of the pivots \[auto\]]:auto|amd|metis|cudss|amf|dissection:(auto amd metis cudss amf dissection)' \
        '--kkt=[the GPU'"'"'s KKT solver; auto prefers cuDSS \[auto\]]:auto|cusolver|cudss:(auto cusolver cudss)' \
        '--device=[the GPU to use; -1 means the current one \[-1\]]:N: ' \
        '--gpus=[GPUs that share cuDSS'"'"'s factor, from that one on \[1\]]:N: ' \
        '--hybrid-memory=[keep cuDSS'"'"'s factor in host memory; auto does if it outgrows the GPU \[auto\]]:auto|off|on:(auto off on)' \
        '--checkpoint=[save the solve'"'"'s state here, and go on from it if it exists \[none\]]:FILE:_files' \
        '--checkpoint-interval=[between saves; 0 means at every chance \[300\]]:SECONDS: ' \
        '--help[show the help]' \
        '*:file:_files'
    ;;
convert)
    _arguments \
        '--format=[]:mps|lp:(mps lp)' \
        '--help[show the help]' \
        '*:file:_files'
    ;;
verify)
    _arguments \
        '--tolerance=[]:T: ' \
        '--quiet[]' \
        '--help[show the help]' \
        '*:file:_files'
    ;;
iis)
    _arguments \
        '--format=[]:mps|lp:(mps lp)' \
        '--total-time[]' \
        '--quiet[]' \
        '--tolerance=[the relative error that a certificate may have \[1e-8\]]:T: ' \
        '--time-limit=[stop after this much wall time \[inf\]]:SECONDS: ' \
        '--iteration-limit=[stop after this many; -1 means 1000 a run for hsd, and none for the others \[-1\]]:N: ' \
        '--memory-limit=[refuse a solve predicted to need more; also 8GB and the like \[inf\]]:MB: ' \
        '--threads=[threads to use; 0 means OMP_NUM_THREADS, or every core \[0\]]:N: ' \
        '--backend=[auto takes a GPU, if there is one and it should be quicker \[auto\]]:auto|cpu|cuda|mumps|petsc:(auto cpu cuda mumps petsc)' \
        '--presolve=[simplify the model first \[on\]]:off|on:(off on)' \
        '--method=[auto takes hsd, or pdhg where a factor is too dear \[auto\]]:auto|hsd|pdhg|simplex|hsd-plain|primal-dual|long-step|short-step:(auto hsd pdhg simplex hsd-plain primal-dual long-step short-step)' \
        '--crossover=[on gives an optimal basis; auto only settles a stall \[auto\]]:auto|on|off:(auto on off)' \
        '--ranging=[give every cost'"'"'s and right-hand side'"'"'s range; needs a basis \[off\]]:off|on:(off on)' \
        '--mu=[above 0\: find this point of the central path, not an optimum \[0\]]:MU: ' \
        '--partition=[tell which bounds are tight in every optimum \[off\]]:off|on:(off on)' \
        '--correctors=[centrality correctors an iteration, 0 to 20; -1 chooses \[-1\]]:N: ' \
        '--sigma-exponent=[sigma is (1 - the predictor'"'"'s step) to this power \[3\]]:E: ' \
        '--step-factor=[the share of the way to the boundary; 0 chooses \[0\]]:F: ' \
        '--sigma-min=[long-step\: the least sigma \[0.01\]]:S: ' \
        '--sigma-max=[long-step\: the greatest sigma \[0.5\]]:S: ' \
        '--gamma=[long-step\: complementarity products stay above gamma mu \[0.001\]]:G: ' \
        '--theta=[short-step\: the products stay within theta mu of mu \[0.4\]]:T: ' \
        '--delta=[short-step\: sigma is 1 - delta / sqrt(pairs) \[0.4\]]:D: ' \
        '--form=[factor normal equations, or the augmented system \[auto\]]:auto|rows|columns|augmented:(auto rows columns augmented)' \
        '--ordering=[the fill-reducing order of the pivots \[auto\]]:auto|amd|metis|cudss|amf|dissection:(auto amd metis cudss amf dissection)' \
        '--kkt=[the GPU'"'"'s KKT solver; auto prefers cuDSS \[auto\]]:auto|cusolver|cudss:(auto cusolver cudss)' \
        '--device=[the GPU to use; -1 means the current one \[-1\]]:N: ' \
        '--gpus=[GPUs that share cuDSS'"'"'s factor, from that one on \[1\]]:N: ' \
        '--hybrid-memory=[keep cuDSS'"'"'s factor in host memory; auto does if it outgrows the GPU \[auto\]]:auto|off|on:(auto off on)' \
        '--checkpoint=[save the solve'"'"'s state here, and go on from it if it exists \[none\]]:FILE:_files' \
        '--checkpoint-interval=[between saves; 0 means at every chance \[300\]]:SECONDS: ' \
        '--help[show the help]' \
        '*:file:_files'
    ;;
bench)
    _arguments \
        '--csv=[the results \[FOLDER'"'"'s name + .bench.csv\]]:FILE:_files' \
        '--expected=[the expected results \[FOLDER/expected.tsv\]]:FILE:_files' \
        '--fresh[discard the earlier results, and start again]' \
        '--grace=[kill a model this long after its time limit \[10\]]:SECONDS: ' \
        '--peer=[run this shell command in place of kappatau, on the model $1]:COMMAND: ' \
        '--tolerance=[the relative error that a certificate may have \[1e-8\]]:T: ' \
        '--time-limit=[stop after this much wall time \[inf\]]:SECONDS: ' \
        '--iteration-limit=[stop after this many; -1 means 1000 a run for hsd, and none for the others \[-1\]]:N: ' \
        '--memory-limit=[refuse a solve predicted to need more; also 8GB and the like \[inf\]]:MB: ' \
        '--threads=[threads to use; 0 means OMP_NUM_THREADS, or every core \[0\]]:N: ' \
        '--backend=[auto takes a GPU, if there is one and it should be quicker \[auto\]]:auto|cpu|cuda|mumps|petsc:(auto cpu cuda mumps petsc)' \
        '--presolve=[simplify the model first \[on\]]:off|on:(off on)' \
        '--method=[auto takes hsd, or pdhg where a factor is too dear \[auto\]]:auto|hsd|pdhg|simplex|hsd-plain|primal-dual|long-step|short-step:(auto hsd pdhg simplex hsd-plain primal-dual long-step short-step)' \
        '--crossover=[on gives an optimal basis; auto only settles a stall \[auto\]]:auto|on|off:(auto on off)' \
        '--ranging=[give every cost'"'"'s and right-hand side'"'"'s range; needs a basis \[off\]]:off|on:(off on)' \
        '--mu=[above 0\: find this point of the central path, not an optimum \[0\]]:MU: ' \
        '--partition=[tell which bounds are tight in every optimum \[off\]]:off|on:(off on)' \
        '--correctors=[centrality correctors an iteration, 0 to 20; -1 chooses \[-1\]]:N: ' \
        '--sigma-exponent=[sigma is (1 - the predictor'"'"'s step) to this power \[3\]]:E: ' \
        '--step-factor=[the share of the way to the boundary; 0 chooses \[0\]]:F: ' \
        '--sigma-min=[long-step\: the least sigma \[0.01\]]:S: ' \
        '--sigma-max=[long-step\: the greatest sigma \[0.5\]]:S: ' \
        '--gamma=[long-step\: complementarity products stay above gamma mu \[0.001\]]:G: ' \
        '--theta=[short-step\: the products stay within theta mu of mu \[0.4\]]:T: ' \
        '--delta=[short-step\: sigma is 1 - delta / sqrt(pairs) \[0.4\]]:D: ' \
        '--form=[factor normal equations, or the augmented system \[auto\]]:auto|rows|columns|augmented:(auto rows columns augmented)' \
        '--ordering=[the fill-reducing order of the pivots \[auto\]]:auto|amd|metis|cudss|amf|dissection:(auto amd metis cudss amf dissection)' \
        '--kkt=[the GPU'"'"'s KKT solver; auto prefers cuDSS \[auto\]]:auto|cusolver|cudss:(auto cusolver cudss)' \
        '--device=[the GPU to use; -1 means the current one \[-1\]]:N: ' \
        '--gpus=[GPUs that share cuDSS'"'"'s factor, from that one on \[1\]]:N: ' \
        '--hybrid-memory=[keep cuDSS'"'"'s factor in host memory; auto does if it outgrows the GPU \[auto\]]:auto|off|on:(auto off on)' \
        '--checkpoint=[save the solve'"'"'s state here, and go on from it if it exists \[none\]]:FILE:_files' \
        '--checkpoint-interval=[between saves; 0 means at every chance \[300\]]:SECONDS: ' \
        '--help[show the help]' \
        '*:file:_files'
    ;;
doctor)
    _arguments \
        '--benchmark[time each engine and KKT solver on large models, for some minutes, and write a report; the other options need this one]' \
        '--report=[the report, in Markdown \[kappatau-benchmark.md\]]:FILE:_files' \
        '--scale=[multiply the models'"'"' rows and columns by S, up to 100 \[1\]]:S: ' \
        '--time-limit=[for each run \[20\]]:SECONDS: ' \
        '--threads=[as for solve \[0\]]:N: ' \
        '--device=[the GPU to measure \[0\]]:N: ' \
        '--help[show the help]' \
        '*:file:_files'
    ;;
esac
