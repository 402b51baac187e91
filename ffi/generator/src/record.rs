//! The record of the ABI on 64-bit little-endian machines, which may only grow.

use crate::model::Api;
use crate::wrapper::Wrapper;
use anyhow::{Result, ensure};
use std::collections::BTreeSet;

/// A line for each constant, struct, member, function and Fortran keyword.
pub fn lines(api: &Api, layout: &str) -> String {
    let mut text = String::new();
    for line in layout.lines() {
        let (rest, value) = line.rsplit_once(' ').unwrap_or_default();
        text += &format!(
            "{rest} {}\n",
            if value.bytes().all(|digit| digit == b'0') { "0" } else { value }
        );
    }
    for (function, result) in &api.functions {
        let parameters: Vec<String> =
            function.members.iter().map(|member| member.kind.spelling()).collect();
        text += &format!(
            "function {}({}) -> {}\n",
            function.name,
            parameters.join(", "),
            result.spelling()
        );
    }
    for (function, result) in api.wrapped() {
        let Wrapper { required, optional, .. } = Wrapper::new(api, function, result);
        text += &format!("fortran {}({})\n", function.name, required.join(", "));
        text.extend(
            optional.iter().map(|keyword| format!("keyword {} {keyword}\n", function.name)),
        );
    }
    text
}

/// The struct that a line of the given kind is about, and the number in one of its columns.
fn entry<'a>(line: &'a str, kind: &str, column: usize) -> Option<(&'a str, usize)> {
    let words: Vec<&str> = line.strip_prefix(kind)?.split_whitespace().collect();
    Some((words[0], words[column].parse().ok()?))
}

/// Refuses any change but an addition. A new member must lie beyond its struct's recorded size,
/// since older callers leave their padding undefined.
pub fn check(recorded: &str, current: &str) -> Result<()> {
    let [old, new]: [BTreeSet<&str>; 2] = [recorded, current].map(|text| text.lines().collect());
    for line in old.difference(&new) {
        let may_grow = entry(line, "sizeof", 1).is_some_and(|(name, _)| name != "pradkit_array");
        ensure!(may_grow, "programs rely on this, but it has changed or gone: {line}");
    }
    for line in new.difference(&old) {
        let Some((name, offset)) = entry(line, "member", 2) else { continue };
        let size =
            old.iter().filter_map(|line| entry(line, "sizeof", 1)).find(|entry| entry.0 == name);
        ensure!(
            size.is_none_or(|(_, size)| offset >= size),
            "this lies in the padding of older callers: {line}"
        );
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::check;

    const OLD: &str = "sizeof s 16\nmember s size 0 size_t 0\nmember s a 8 int32_t 0\nfunction f(int32_t) -> int32_t\n";

    #[test]
    fn only_additions_pass() {
        let grown =
            OLD.replace("s 16", "s 24") + "member s b 16 double 0\nfunction g() -> size_t\n";
        assert!(check(OLD, &grown).is_ok());
        assert!(check(&grown, OLD).is_err());
        assert!(check(OLD, &OLD.replace("f(int32_t)", "f(int64_t)")).is_err());
        assert!(check(OLD, &OLD.replace("a 8", "a 12")).is_err());
        assert!(check(OLD, &(OLD.to_owned() + "member s b 12 int32_t 0\n")).is_err());
    }
}
