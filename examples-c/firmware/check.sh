# Runs the firmware ($1) in QEMU, and holds it to its budget and to the host's build ($2).
set -eu
if "$NM" "$1" | grep -Ew '_?(malloc|sbrk)(_r)?'; then
    echo "the firmware has a heap" >&2
    exit 1
fi
# With -icount the watchdog's clock follows the instructions, at 125 million a second.
board=$(timeout 120 qemu-system-arm -M mps2-an386 -nographic -nic none -icount 3 -semihosting \
    -kernel "$1" 2>&1 < /dev/null) || { echo "$board" >&2; exit 1; }
{
    "$2" | sed 's/^/host /'
    echo "$board"
    "$SIZE" "$1" | awk 'NR == 2 { print "flash", $1 + $2; print "ram", $2 + $3 }'
} | awk '
    function limit(name, value, most) {
        printf "%-46s %7d of %d%s\n", name, value, most, (value > most ? "  TOO MUCH" : "")
        failed += value > most
    }
    $1 == "host" { host[$2] = $3; expected++; next }
    $1 == "flash" || $1 == "ram" { limit($1 ", bytes", $2, 131072); next }
    $1 == "stack" { limit("stack of " $2 ", bytes", $3, 4096); next }
    # A loop over the hits of a burst, or over the pixels, would exceed these.
    $1 == "emulated" {
        limit("emulated doubles in " $2, $3, ($2 ~ /bin_hits|step/ ? 127 : 4095))
        next
    }
    $1 in host {
        same = $1 == "regime" ? $2 == host[$1] : ($2 - host[$1]) ^ 2 <= (1e-3 * host[$1]) ^ 2
        printf "%-46s %7s (host: %s)%s\n", $1, $2, host[$1], (same ? "" : "  DIFFERENT")
        matched += same
    }
    END { exit failed || expected == 0 || matched != expected }'
