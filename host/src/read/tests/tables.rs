//! Every way of saving a table gives the same image, or a message with the line and the cause.

use super::*;
use crate::read::table;

fn each_line(text: &str, change: impl Fn(usize, &str) -> String) -> String {
    text.lines().enumerate().map(|(index, line)| change(index, line) + "\n").collect()
}

fn grouped(value: f64, mark: &str) -> String {
    if value < 1000.0 { value.to_string() } else { format!("1{mark}{:03}", value - 1000.0) }
}

#[test]
fn ordinary_ways_of_saving_give_the_clean_image() {
    let (image, clean) = (counts(), csv(&counts()));
    let whole = |separator| text(&image, separator, |value| value.to_string());
    let heading =
        |cell: &dyn Fn(usize) -> String| (0..12).map(cell).collect::<Vec<_>>().join(",") + "\n";
    let indexed = each_line(&clean, |index, line| format!("{index},{line}"));
    let utf16 = |text: String, order: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(order).collect::<Vec<u8>>()
    };
    let listed =
        (0..108).map(|at| format!("{} {} {}\n", 0.5 * (at % 12) as f64, at / 12, image.data[at]));
    let texts = [
        whole("\t"),
        whole(" "),
        whole(";"),
        whole(", "),
        clean.trim_end().into(),
        clean.replace('\n', "\r\n"),
        clean.replace('\n', "\r"),
        clean.replace('\n', ",\n"),
        clean.replace('\n', "\n\n"),
        clean.clone() + ",,,,,,,,,,,\n,,,,,,,,,,,\n\n",
        format!("\u{feff}{clean}"),
        format!("sep=;\n{}", whole(";")),
        format!("Shot 90210, 14.7 MeV\n# 12 x 9\n% counts\n\n{clean}"),
        format!("Shot 7,,,,,,,,,,,\n{clean}Exported on Monday\n"),
        format!("9 12\n{}", whole(" ")),
        text(&image, ";", |value| format!("{value},00")),
        text(&image, "\t", |value| format!("{value},0")),
        text(&image, " ", |value| format!("{value:.18e}")),
        text(&image, "", |value| format!("{value:12.3}")),
        text(&image, "  ", |value| format!("{:.4}D+03", value / 1000.0)),
        text(&image, ",", |value| format!("\"{value}\"")),
        text(&image, ",", |value| format!("\"{}.0\"", grouped(value, ","))),
        text(&image, ";", |value| format!("{},0", grouped(value, "."))),
        heading(&|column| column.to_string()) + &clean,
        heading(&|column| format!("Var{}", column + 1)) + &clean,
        indexed.clone(),
        ",".to_owned() + &heading(&|column| column.to_string()) + &indexed,
        "y\\x,".to_owned()
            + &heading(&|column| format!("{:.2}", 0.15 * column as f64 - 0.8))
            + &each_line(&clean, |row, line| format!("{:.2},{line}", 0.15 * row as f64 - 0.6)),
        each_line(&clean, |index, line| format!("row{index},{line}")),
        each_line(&clean, |_, line| format!(",{line}")),
        format!(
            "[{}]",
            each_line(&clean, |_, line| format!("[{line}],")).trim_end_matches([',', '\n'])
        ),
        "x y counts\n".to_owned() + &listed.collect::<String>(),
    ];
    let encoded = [
        utf16(format!("\u{feff}{}", whole("\t")), u16::to_le_bytes),
        utf16(format!("\u{feff}{clean}"), u16::to_be_bytes),
        utf16(clean.clone(), u16::to_le_bytes),
        [b"Pixel: 150 \xb5m\n", clean.as_bytes()].concat(),
        gzipped(&clean),
    ];
    for bytes in texts.map(String::into_bytes).into_iter().chain(encoded) {
        assert_eq!(
            read(&bytes).map(|file| file.image),
            Ok(image.clone()),
            "{}",
            String::from_utf8_lossy(&bytes)
        );
    }
}

#[test]
fn dead_pixels_keep_their_place() {
    for spelling in ["NaN", "nan", "", "#N/A", "NA"] {
        for at in [0, 11, 40, 107] {
            let mut image = counts();
            image.data[at] = -1.0;
            let found = read(csv(&image).replace("-1", spelling)).unwrap().image;
            assert_eq!(
                found.zip(&found, |value, _| if value.is_nan() { -1.0 } else { value }).unwrap(),
                image,
                "{spelling:?}"
            );
        }
    }
}

#[test]
fn a_smooth_gradient_is_not_taken_for_coordinates() {
    let ramp = Image::build(9, 12, |row, column| (100 + 3 * row + column) as f64).unwrap();
    assert_eq!(read(csv(&ramp)).unwrap().image, ramp);
}

#[test]
fn damage_is_reported_with_its_line() {
    let clean = csv(&counts());
    let spoilt = |change: fn(&str) -> String| {
        each_line(&clean, |index, line| if index == 4 { change(line) } else { line.into() })
    };
    refused(spoilt(|line| line.rsplit_once(',').unwrap().0.into()), "line 5 has 11 cells");
    refused(spoilt(|line| format!("{line},7")), "line 5 has 13 cells");
    refused(spoilt(|line| line.replacen(',', ",1O", 1)), "line 5: cell 2");
    refused(
        spoilt(|line| format!("inf,{}", line.split_once(',').unwrap().1)),
        "line 5: cell 1 is infinite",
    );
    refused(&clean[..clean.len() - 20], "line 9");
    refused(gzipped(&clean).split_last_chunk::<30>().unwrap().0, "truncated");
    refused("", "empty");
    refused("no numbers\nat all\n", "no rows of numbers");
}

#[test]
fn an_ambiguous_mark_is_asked_about() {
    let text = text(&counts(), "\t", |value| grouped(value, ","));
    refused(&text, "--decimal");
    refused("0,5;1.234;7\n0.5;3;1\n9;4;6\n", "--decimal");
    let hints = Hints {
        table: table::Hints { decimal: Some(table::Mark::Point), axes: None },
        ..Hints::default()
    };
    assert_eq!(read_first(&[("file", text.as_bytes())], &hints).unwrap().image, counts());
}
