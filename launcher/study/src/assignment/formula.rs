//! A bound as a teacher writes it, such as `4m`, `2n - 2` or `n log n`.

use anyhow::{Context, Result, anyhow, bail, ensure};
use exmex::{Express, FlatEx};
use spanlab_proto::Graph;

use spanlab_formats::topology::layers;

const FORMULA_CHARS: usize = 200;

/// Makes up for rounding, so that `n/3*3` is n.
const TOLERANCE: f64 = 1e-9;

#[derive(Clone, Copy, PartialEq)]
enum Token<'t> {
    Number(&'t str),
    Variable(&'static str),
    /// Of one argument.
    Function(&'static str),
    /// Of several.
    Extreme(&'static str),
    Operator(&'static str),
    Open,
    Comma,
    Close,
}

use Token::*;

/// Each spelling comes before those that begin it.
const SPELLINGS: &[(&[&str], &[Token])] = &[
    (&["Delta", "delta", "DELTA", "\\Delta", "Δ", "∆"], &[Variable("Δ")]),
    (&["log10"], &[Function("log10")]),
    (&["log2", "log_2", "log₂", "log", "lg"], &[Function("log2")]),
    (&["ln"], &[Function("ln")]),
    (&["sqrt", "√"], &[Function("sqrt")]),
    (&["floor"], &[Function("floor")]),
    (&["ceil"], &[Function("ceil")]),
    (&["min"], &[Extreme("min")]),
    (&["max"], &[Extreme("max")]),
    (&["n", "N", "|V|", "V"], &[Variable("n")]),
    (&["m", "M", "|E|", "E"], &[Variable("m")]),
    (&["d"], &[Variable("d")]),
    (&["^", "**"], &[Operator("^")]),
    (&["²"], &[Operator("^"), Number("2")]),
    (&["³"], &[Operator("^"), Number("3")]),
    (&["*", "·", "⋅", "×"], &[Operator("*")]),
    (&["/"], &[Operator("/")]),
    (&["+"], &[Operator("+")]),
    (&["-", "−", "–"], &[Operator("-")]),
    (&["("], &[Open]),
    (&[","], &[Comma]),
    (&[")"], &[Close]),
];

/// What a formula's letters stand for, within the root's component.
#[derive(Clone, Copy)]
pub struct Quantities {
    pub n: usize,
    pub m: usize,
    pub d: usize,
    pub delta: usize,
}

impl Quantities {
    pub(super) fn of(graph: &Graph, root: usize) -> Quantities {
        let layers: Vec<_> = layers(graph, vec![root], &mut vec![false; graph.node_count()]).collect();
        let degrees = || layers.iter().flatten().map(|&node| graph.neighbors(node).count());
        let n = degrees().count();
        let m = degrees().sum::<usize>() / 2;
        Quantities { n, m, d: layers.len() - 1, delta: degrees().max().unwrap_or(0) }
    }
}

pub struct Formula {
    /// As it was written.
    pub text: String,
    expression: FlatEx<f64>,
}

impl Formula {
    pub(super) fn parse(text: &str) -> Result<Formula> {
        ensure!(text.chars().count() <= FORMULA_CHARS, "it has more than {FORMULA_CHARS} characters");
        let expression = exmex::parse(&explicit(&tokens(text)?)?)
            .map_err(|_| anyhow!("a term, an operator or a parenthesis is missing"))?;
        Ok(Formula { text: text.split_whitespace().collect::<Vec<_>>().join(" "), expression })
    }

    /// The largest count that it allows. `None` if it has no value here, or a negative one.
    pub fn limit(&self, Quantities { n, m, d, delta }: Quantities) -> Option<u64> {
        let value = |name: &String| match name.as_str() {
            "n" => n,
            "m" => m,
            "d" => d,
            _ => delta,
        };
        let values: Vec<_> = self.expression.var_names().iter().map(|name| value(name) as f64).collect();
        let limit = self.expression.eval(&values).ok()? + TOLERANCE;
        (limit.is_finite() && limit >= 0.0).then_some(limit as u64)
    }
}

fn tokens(text: &str) -> Result<Vec<Token<'_>>> {
    let mut tokens = Vec::new();
    let mut rest = text.trim();
    while let Some(first) = rest.chars().next() {
        let digits = rest.find(|c: char| !c.is_ascii_digit() && c != '.').unwrap_or(rest.len());
        let known = SPELLINGS.iter().find_map(|(spellings, meaning)| {
            Some((spellings.iter().find(|spelling| rest.starts_with(**spelling))?.len(), *meaning))
        });
        let number = [Number(&rest[..digits])];
        let (length, meaning) = match known {
            Some(known) => known,
            None if digits > 0 => (digits, &number[..]),
            None if matches!(first, 'O' | 'Θ') => {
                bail!("an order of growth bounds no count; give its constant, as in 4m")
            }
            None => bail!(
                "it cannot be read from `{rest}` on. A formula has n, m, d, Δ or Delta, numbers, + - * / ^, \
                 log, ln, sqrt, floor, ceil, min and max"
            ),
        };
        tokens.extend(meaning);
        rest = rest[length..].trim_start();
    }
    Ok(tokens)
}

/// In exmex's syntax, with every product written out. What readers could take in two ways is refused.
fn explicit(tokens: &[Token]) -> Result<String> {
    const AMBIGUOUS: &str = "it could be read in two ways; add parentheses or a *";
    // For each open parenthesis: the function that its commas belong to, and whether it is part of a divisor.
    let mut text = String::new();
    let mut groups = Vec::new();
    let mut in_divisor = false;
    for (at, &token) in tokens.iter().enumerate() {
        let last = tokens[..at].last().copied();
        let begins_factor = !matches!(token, Operator(_) | Comma | Close);
        if begins_factor && matches!(last, Some(Number(_) | Variable(_) | Close)) {
            ensure!(!in_divisor && !matches!(token, Number(_)), AMBIGUOUS);
            text += "*";
        }
        match (token, &tokens[at + 1..]) {
            (Function(_), [Variable(_), Variable(_) | Open | Operator("^"), ..]) => bail!(AMBIGUOUS),
            (Function(name), [Open | Variable(_), ..]) => text += name,
            (Extreme(_), [Open, ..]) => {}
            (Function(name) | Extreme(name), _) => bail!("{name} needs parentheses after it"),
            (Number(digits), _) => text += digits,
            (Variable(name), _) => text += &format!("{{{name}}}"),
            (Operator(sign), _) => {
                // exmex would take -n^2 for (-n)^2.
                text += if sign == "-" && matches!(last, None | Some(Open | Comma)) { "0-" } else { sign };
                in_divisor = sign == "/" || sign == "^" && in_divisor;
            }
            (Open, _) => {
                let extreme = if let Some(Extreme(name)) = last { Some(name) } else { None };
                groups.push((extreme, std::mem::take(&mut in_divisor)));
                text += "((";
            }
            (Comma, _) => {
                let extreme = groups.last().and_then(|group| group.0);
                text +=
                    &format!("){}(", extreme.context("only min and max take a comma; write 1.5 or 1000")?);
                in_divisor = false;
            }
            (Close, _) => {
                in_divisor = groups.pop().context("a parenthesis is closed that was never opened")?.1;
                text += "))";
            }
        }
    }
    Ok(text)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn limit(text: &str) -> Result<Option<u64>> {
        Ok(Formula::parse(text)?.limit(Quantities { n: 16, m: 24, d: 6, delta: 4 }))
    }

    #[test]
    fn formulas_are_read_as_teachers_write_them() {
        #[rustfmt::skip]
        let cases = [
            ("4m", 96), ("4*m", 96), ("4 |E|", 96), ("2n - 2", 30), ("2n−2", 30), ("2(n-1)", 30), ("4m - 2(n - 1)", 66),
            ("Delta", 4), ("dnΔ", 384), ("d·n·∆", 384), ("nDelta", 64), ("n*log2(n)", 64), ("n log n", 64),
            ("2m + 5n log n", 368), ("n lg n log n", 256), ("log(n)^2", 16), ("ceil(ln(n))", 3), ("n√n", 64),
            ("n²m", 6144), ("n**2", 256), ("-n^2 + 300", 44), ("n(n-1)/2", 120), ("(n-1)(d+1)", 105), ("m/n*d", 9),
            ("m - n - d + 1", 3), ("m/2/3", 4), ("n/49*49", 16), ("1.5n", 24), ("m/5", 4), ("100", 100),
            ("2max(d, min(n, m - 1), 3) + 1", 33), ("m/(2d) + 2n", 34),
        ];
        for (text, value) in cases {
            assert_eq!(limit(text).unwrap_or_else(|why| panic!("{text}: {why}")), Some(value), "{text}");
        }
    }

    #[test]
    fn no_doubtful_formula_gets_a_value() {
        #[rustfmt::skip]
        let refused = [
            "", "O(n)", "4k", "D", "n1", "2 3", "m/2n", "m/(n)d", "log 2n", "log nm", "log n^2", "1,5n", "log(n, 2)",
            "2n -", "(n", "n)", "()", "max()", "min n", "1.2.3", "n = 3", "n*/m", "*n", "sqrt",
        ];
        refused.iter().for_each(|text| assert!(limit(text).is_err(), "{text}"));
        ["n - m", "1/(n - 16)", "log(0)"].iter().for_each(|text| assert_eq!(limit(text).unwrap(), None));
    }

    #[test]
    fn any_text_is_read_or_refused() {
        let (mut rng, mut read) = (fastrand::Rng::with_seed(1), 0);
        let pieces: Vec<_> =
            SPELLINGS.iter().map(|(spellings, _)| spellings[0]).chain(["2", ".", " "]).collect();
        for _ in 0..20_000 {
            let text: String = (0..rng.u8(..7)).map(|_| pieces[rng.usize(..pieces.len())]).collect();
            read += usize::from(limit(&text).is_ok());
        }
        assert!(read > 100);
    }
}
