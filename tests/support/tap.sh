# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh
#
# TAP for test scripts: call check or skip for each test, and finish at the end.

tap_count=0
tap_failures=0

# check NAME COMMAND...: passes if COMMAND does. Its output becomes comments.
check() {
	tap_name=$1
	tap_result=ok
	tap_count=$((tap_count + 1))
	shift
	tap_log=$(mktemp)
	if ! "$@" >"$tap_log" 2>&1; then
		tap_result='not ok'
		tap_failures=$((tap_failures + 1))
	fi
	awk '{ print "# " $0 }' "$tap_log"
	rm "$tap_log"
	echo "$tap_result $tap_count - $tap_name"
}

# skip NAME REASON
skip() {
	tap_count=$((tap_count + 1))
	echo "ok $tap_count - $1 # SKIP $2"
}

# same EXPECTED ACTUAL
same() {
	[ "$1" = "$2" ] && return
	printf 'expected: %s\n  actual: %s\n' "$1" "$2"
	return 1
}

finish() {
	echo "1..$tap_count"
	exit $((tap_failures > 0))
}
