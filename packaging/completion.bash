# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# Bash completion for tinyoled. It does not start Python, which would be slow on a Pi Zero.

_tinyoled_panels() {
	local backlight
	for backlight in /sys/class/backlight/tinyoled-*; do
		[ -e "$backlight" ] && echo "${backlight##*/tinyoled-}"
		[ -e "$backlight/device/of_node/label" ] && tr '\0' '\n' < "$backlight/device/of_node/label"
	done
}

_tinyoled_services() {
	systemctl list-unit-files --type=service --no-legend 2> /dev/null | sed 's/\.service .*//'
}

_tinyoled() {
	local command=${COMP_WORDS[1]} word=${COMP_WORDS[COMP_CWORD]} before=${COMP_WORDS[COMP_CWORD-1]}
	local output="--panel --preview --size" choices files
	local -A options=(
		[say]="--font --font-size --align --scroll $output"
		[show]="--loop --invert --dither --threshold $output"
		[stats]="--interval --once --at-boot --undo --wait $output"
		[clear]="--panel"
		[brightness]="--panel"
		[off]="--panel"
		[on]="--for --panel"
		[console]="--font --at-boot --tty --wait --panel"
		[run]="--seccomp --turn --keep-brightness --pace --service --undo --refresh --wait"
		[test]="--column-scroll --panel"
		[status]="--json --panel"
		[doctor]=""
		[set]="--panel --dry-run"
		[setup]="--add --panel --remove --undo --update --now --dry-run"
	)

	case $COMP_CWORD:$command:$before:$word in
	1:*) choices="${!options[*]} --help --version" ;;
	*:run:--pace:*) choices="100 400" ;;
	*:run:--service:*) choices=$(_tinyoled_services) ;;
	*:run:run:[!-]* | *:run:run: | *:run:--*:[!-]* | *:run:--*: | *:run:[0-9]*00:[!-]*) files=-c ;;
	*:run:*:[!-]* | *:run:*:) files=-f ;;
	*:*:*:-*) choices="${options[$command]-} --help" ;;
	*:--panel:* | *:--remove:* | *:status:*:* | *:test:*:*) choices=$(_tinyoled_panels) ;;
	*:--align:*) choices="left center right" ;;
	*:--size:*) choices="128x64 128x32 96x16 64x48 72x40 128x128" ;;
	*:--preview:* | *:--font:* | *:show:*:*) files=-f ;;
	2:console:*) choices="on off" ;;
	esac

	if [ -n "$files" ]; then
		compopt -o filenames 2> /dev/null
		mapfile -t COMPREPLY < <(compgen "$files" -- "$word")
	else
		mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
	fi
}

complete -F _tinyoled tinyoled
