#!/bin/sh
# Prints the path from one folder to another. Neither need exist.
exec awk '
function parts(path, into,    all, count, at, kept) {
    count = split(path ~ /^\// ? path : ENVIRON["PWD"] "/" path, all, "/")
    for (at = 1; at <= count; at++) {
        if (all[at] == "..") kept -= kept > 0
        else if (all[at] != "" && all[at] != ".") into[++kept] = all[at]
    }
    return kept + 0
}
BEGIN {
    ups = parts(ARGV[1], from)
    downs = parts(ARGV[2], to)
    while (same < ups && same < downs && from[same + 1] "" == to[same + 1] "") same++
    for (at = same; at < ups; at++) path = path "/.."
    for (at = same; at < downs; at++) path = path "/" to[at + 1]
    print path == "" ? "." : substr(path, 2)
}' "$1" "$2"
