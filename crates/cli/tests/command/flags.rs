//! The command line, and the exit status.

use pervade::Tier;

use crate::support::*;

#[test]
fn an_expression_may_start_with_a_minus() {
    run(&["-1 2"]).prints("¯1 ¯2");
    run(&["--5"]).prints("5");
    run(&["--threads", "1", "-3", "--ieee"]).prints("¯3");
    let directory = Directory::new();
    directory.write("a=b.npy", npy("|u1", &[], &[7]));
    directory.run(&["--load", "x=a=b.npy", "-x"]).prints("¯7");
    directory.run(&["-h", "--load=h=a=b.npy"]).prints("¯7");
    directory.run(&["--load", "x=a=b.npy", "--x+1"]).prints("8");
    directory
        .run(&["--load", "x=a=b.npy", "--", "--x"])
        .prints("7");
}

#[test]
fn usage_errors() {
    let cases: &[(&[&str], &str)] = &[
        (&["--thread", "2", "1"], "--threads"),
        (&["--no-such-flag"], "--no-such-flag"),
        (&["1", "+", "2"], "quotes"),
        (&["1", "--file", "a.apl"], "--file"),
        (&["1", "--output"], "--output"),
        (&["1", "--threads", "0"], "--threads"),
        (&["1", "--threads", "100000"], "--threads"),
        (&["1", "--tier", "neon"], "portable"),
        (&["1", "--dtype", "int8"], "--output"),
        (&["1", "--output", "r.npy", "--dtype", "str"], "float32"),
        (&["1", "--load", "a.npy"], "x=a.npy"),
        (&["1", "--load", "1x=a.npy"], "1x"),
        (&["1", "--load", "x=a.npy", "--load", "x=b.npy"], "twice"),
        (&["--load", "x=-"], "standard input"),
        (&["--completions", "dos"], "bash"),
    ];
    for (arguments, phrase) in cases {
        let outcome = run(arguments);
        outcome.fails(2, &[phrase]);
        assert_eq!(outcome.stdout(), "");
    }
}

#[test]
fn an_apl_error_has_a_caret_under_the_function() {
    let outcome = run(&["⍳2 ⋄ 1 2+1 2 3"]);
    outcome.fails(
        1,
        &["LENGTH ERROR", "\n      ⍳2 ⋄ 1 2+1 2 3\n              ^\n"],
    );
    run(&["'日本'\t+1"]).fails(1, &["\n      '日本' +1\n             ^\n"]);
    let long = run(&[&format!("{0}÷0×{0}1", "1+".repeat(500))]).stderr();
    let lines: Vec<_> = long.lines().collect();
    assert!(long.len() < 500, "{long}");
    assert_eq!(lines[1].chars().nth(lines[2].len() - 1), Some('÷'));
}

#[test]
fn box_and_ieee() {
    run(&["--box", "1 (2 3)"]).prints("┌─┬───┐\n│1│2 3│\n└─┴───┘");
    run(&["÷0"]).fails(1, &["DOMAIN ERROR"]);
    run(&["--ieee", "1E308<÷0"]).prints("1");
}

#[test]
fn info_shows_the_threads_and_tier_in_use() {
    for tier in Tier::ALL {
        let outcome = run(&["--info", "--threads", "7", "--tier", tier.name()]);
        if tier.is_available() {
            let text = outcome.succeeds().stdout();
            assert!(
                text.starts_with(concat!("pervade ", env!("CARGO_PKG_VERSION"))),
                "{text}"
            );
            assert!(
                text.contains(&format!("tier: {tier}\n")) && text.contains("threads: 7\n"),
                "{text}"
            );
        } else {
            outcome.fails(2, &["lacks", tier.name()]);
        }
    }
}

#[test]
fn help_and_completions() {
    assert!(run(&["--help"]).succeeds().stdout().contains("Examples:"));
    assert!(
        run(&["-h"])
            .succeeds()
            .stdout()
            .contains("--load <NAME=FILE>")
    );
    run(&["--version"]).prints(concat!("pervade ", env!("CARGO_PKG_VERSION")));
    for shell in ["bash", "zsh", "fish", "elvish", "powershell"] {
        assert!(
            run(&["--completions", shell])
                .succeeds()
                .stdout()
                .contains("threads")
        );
    }
}

fn timed(script: &str) -> Vec<(String, String)> {
    let text = run(&[
        "--time",
        "--json",
        "--threads",
        "3",
        "--tier",
        "portable",
        script,
    ])
    .succeeds()
    .stdout();
    let fields = text
        .strip_prefix('{')
        .unwrap()
        .strip_suffix("}\n")
        .unwrap()
        .split(", ");
    let pairs = fields.map(|field| field.split_once(": ").unwrap());
    pairs
        .map(|(key, value)| (key.trim_matches('"').into(), value.into()))
        .collect()
}

#[test]
fn info_in_json() {
    let outcome = run(&["--info", "--json", "--threads", "7", "--tier", "portable"]);
    let (text, version) = (outcome.succeeds().stdout(), env!("CARGO_PKG_VERSION"));
    let start = format!(r#"{{"version": "{version}", "tiers": ["portable""#);
    let end = r#"], "tier": "portable", "threads": 7}"#;
    assert!(
        text.starts_with(&start) && text.trim_end().ends_with(end),
        "{text}"
    );
}

#[test]
fn json_is_one_object_with_six_fields() {
    let (keys, values): (Vec<_>, Vec<_>) = timed("x←⍳1000 ⋄ x+x").into_iter().unzip();
    assert_eq!(
        keys,
        [
            "best_seconds",
            "median_seconds",
            "runs",
            "elements",
            "tier",
            "threads"
        ]
    );
    let [best, median, runs] = [0, 1, 2].map(|field| values[field].parse::<f64>().unwrap());
    assert!(0.0 < best && best <= median && runs >= 5.0);
    assert_eq!(values[3..], ["1000", "\"portable\"", "3"]);
}

#[test]
fn elements_are_the_results_or_a_reductions_inputs() {
    assert_eq!(timed("x←⍳1000 ⋄ y←⍳5000 ⋄ +/2×x")[3].1, "1000");
    assert_eq!(timed("x←(1 2 3) (4 5) ⋄ x+x")[3].1, "5");
}

#[test]
fn time_prints_a_speed_instead_of_the_value() {
    let text = run(&["--time", "x←2 ⋄ x←x×x"]).succeeds().stdout();
    assert!(
        text.starts_with("best ") && text.lines().count() == 1,
        "{text}"
    );
    run(&["--time", "÷0"]).fails(1, &["DOMAIN ERROR"]);
    run(&["--time", ""]).fails(2, &["no statement"]);
}
