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
	local choices files
	# BEGIN GENERATED words (make generate)
	local first="say show stats clear brightness off on screenshot watch console run test status doctor tune try set setup --help --version"
	local sizes="128x64 128x32 96x16 72x40 64x48 64x32 128x128 96x96 80x128 64x128"
	local boards="adafruit-pioled adafruit-bonnet adafruit-2.23-bonnet argon-eon nanohat-oled pikvm pikvm-v4-plus pironman radxa-penta uctronics-u6143 waveshare-1.3-hat waveshare-poe-hat-b"
	local -A options=(
		[say]="--help --font --font-size --align --scroll --bar --for --panel --preview --size"
		[show]="--help --loop --invert --dither --threshold --for --panel --preview --size"
		[stats]="--help --show --disk --value --title --graph --interface --fahrenheit --interval --value-interval --directory --page-time --night --sleep --button --config --once --next --at-boot --undo --page --user --wait --panel --preview --size"
		[clear]="--help --panel"
		[brightness]="--help --panel"
		[off]="--help --panel"
		[on]="--help --for --panel"
		[screenshot]="--help --panel"
		[watch]="--help --panel"
		[console]="--help --font --at-boot --tty --wait --panel"
		[run]="--help --seccomp --turn --keep-brightness --pace --service --undo --refresh --wait"
		[test]="--help --column-scroll --panel"
		[status]="--help --json --panel"
		[doctor]="--help"
		[tune]="--help --report --panel"
		[try]="--help --undo --panel"
		[set]="--help --panel --dry-run"
		[setup]="--help --add --panel --remove --undo --update --now --list --dry-run"
	)
	# What may follow, by the command and the word before.
	local -A values=(
		["say --align"]="left center right"
		["console console"]="on off"
	)
	# END GENERATED

	case $COMP_CWORD:$command:$before:$word in
	1:*) choices=$first ;;
	*:run:--pace:*) choices="100 400" ;;
	*:run:--service:*) choices=$(_tinyoled_services) ;;
	*:run:run:[!-]* | *:run:run: | *:run:--*:[!-]* | *:run:--*: | *:run:[0-9]*00:[!-]*) files=-c ;;
	*:run:*:[!-]* | *:run:*:) files=-f ;;
	*:*:*:-*) choices=${options[$command]-} ;;
	*:--panel:* | *:--remove:* | *:status:*:* | *:test:*:* | *:tune:*:*) choices=$(_tinyoled_panels) ;;
	*:setup:*:*) choices=$boards ;;
	*:--size:*) choices=$sizes ;;
	*:--preview:* | *:--font:* | *:--config:* | *:--disk:* | *:show:*:*) files=-f ;;
	*) choices=${values["$command $before"]-} ;;
	esac

	if [ -n "$files" ]; then
		compopt -o filenames 2> /dev/null
		mapfile -t COMPREPLY < <(compgen "$files" -- "$word")
	else
		mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
	fi
}

complete -F _tinyoled tinyoled
