# shellcheck shell=bash
# Written by ./dev generate from kappatau --help. Edit that, not this file.

_kappatau() {
    local current=$2 previous=$3 words=
    # bash makes three words of --flag=value.
    if [[ $previous == = ]]; then
        previous=${COMP_WORDS[COMP_CWORD - 2]}
    fi
    if ((COMP_CWORD == 1)); then
        words="solve convert verify iis bench doctor --help --version"
    elif [[ $current == -* ]]; then
        case ${COMP_WORDS[1]} in
        solve) words="--json --solution --solution-format --start --basis --start-basis --trace --report --total-time --quiet --tolerance --time-limit --iteration-limit --memory-limit --threads --backend --presolve --method --crossover --ranging --mu --partition --correctors --sigma-exponent --step-factor --sigma-min --sigma-max --gamma --theta --delta --form --ordering --kkt --device --gpus --hybrid-memory --checkpoint --checkpoint-interval --help" ;;
        convert) words="--format --help" ;;
        verify) words="--tolerance --quiet --help" ;;
        iis) words="--format --total-time --quiet --tolerance --time-limit --iteration-limit --memory-limit --threads --backend --presolve --method --crossover --ranging --mu --partition --correctors --sigma-exponent --step-factor --sigma-min --sigma-max --gamma --theta --delta --form --ordering --kkt --device --gpus --hybrid-memory --checkpoint --checkpoint-interval --help" ;;
        bench) words="--csv --expected --fresh --grace --peer --tolerance --time-limit --iteration-limit --memory-limit --threads --backend --presolve --method --crossover --ranging --mu --partition --correctors --sigma-exponent --step-factor --sigma-min --sigma-max --gamma --theta --delta --form --ordering --kkt --device --gpus --hybrid-memory --checkpoint --checkpoint-interval --help" ;;
        doctor) words="--benchmark --report --scale --time-limit --threads --device --help" ;;
        esac
    else
        case $previous in
        --solution-format) words="json csv highs gurobi" ;;
        --backend) words="auto cpu cuda mumps petsc" ;;
        --presolve) words="off on" ;;
        --method) words="auto hsd pdhg simplex hsd-plain primal-dual long-step short-step" ;;
        --crossover) words="auto on off" ;;
        --ranging) words="off on" ;;
        --partition) words="off on" ;;
        --form) words="auto rows columns augmented" ;;
        --ordering) words="auto amd metis cudss amf dissection" ;;
        --kkt) words="auto cusolver cudss" ;;
        --hybrid-memory) words="auto off on" ;;
        --format) words="mps lp" ;;
        esac
    fi
    mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current")
}

# Where that offers nothing, bash offers the names of files.
complete -o default -F _kappatau kappatau
