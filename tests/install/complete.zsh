# complete.zsh FOLDER LINE: prints the last word of LINE as Tab leaves it, with the completions in
# FOLDER. zsh completes only at a terminal, so this types into one.
zmodload zsh/zpty
zpty shell zsh -f -i
zpty -w shell "fpath=($1 \$fpath); autoload compinit; compinit -u -d $PWD/zcompdump"
zpty -w shell 'tell() { print "<""<${${=BUFFER}[-1]%=}>"">"; exit }; zle -N tell; bindkey "^T" tell; print RE""ADY'
zpty -r shell output '*READY*'
zpty -w -n shell "$2"$'\t\C-T'
zpty -r shell output '*>>*'
zpty -d shell
print -r -- ${${output##*<<}%%>>*}
