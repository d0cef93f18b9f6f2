use super::Table;
use crate::words::one_line;

/// A float cannot break across pages, so a table of more lines is a `longtable`.
const MOST_LINES_IN_A_FLOAT: usize = 36;
/// In points: the text of the 10-point `article` class, a digit in its `\footnotesize`, and the room
/// at both sides of a column.
const LINE_WIDTH: f64 = 345.0;
const LETTER: f64 = 4.3;
const PADDING: f64 = 6.0;
const LETTERS_IN_A_CAPTION_LINE: usize = 55;
/// A word too wide for its column may break after every so many letters.
const PIECE: usize = 4;

/// The caption of a table or a figure, with its label.
pub fn caption(text: &str, label: &str) -> String {
    format!("\\caption{{{}}}\\label{{{label}}}", escape(text.trim_end()))
}

impl Table {
    /// A booktabs table, to `\input` into a document, with the label `tab:TAG:NAME`.
    pub(super) fn latex(&self, tag: &str) -> String {
        let wraps = self.wraps();
        let line = |cells: Vec<String>| format!("{} \\\\\n", cells.join(" & "));
        let numeric = self.numeric();
        let sides: Vec<char> = numeric.iter().map(|&right| if right { 'r' } else { 'l' }).collect();
        let heading = |(title, side): (&&str, &char)| match title.contains(' ') {
            true => format!("\\shortstack[{side}]{{{}}}", escape(title).replace(' ', "\\\\")),
            false => escape(title),
        };
        let head = format!("\\toprule\n{}", line(self.columns.iter().zip(&sides).map(heading).collect()));
        let caption = format!("{}. {}", self.title, self.notes.join(" "));
        let (mut body, mut lines) = (String::new(), caption.len() / LETTERS_IN_A_CAPTION_LINE);
        for section in &self.sections {
            body += "\\midrule\n";
            if !section.heading.is_empty() {
                let heading = escape(section.heading);
                body += &format!("\\multicolumn{{{}}}{{l}}{{\\emph{{{heading}}}}} \\\\\n", sides.len());
            }
            for row in &section.rows {
                let cells = || row.iter().map(|entry| entry.text.as_str()).zip(&wraps);
                let lines_of =
                    |(text, wrap): (&str, &Option<Wrap>)| wrap.as_ref().map_or(1, |wrap| wrap.lines(text));
                lines += cells().map(lines_of).max().unwrap_or(1);
                body += &line(
                    cells()
                        .map(|(text, wrap)| wrap.as_ref().map_or(escape(text), |w| w.cell(text)))
                        .collect(),
                );
            }
        }
        let columns = String::from_iter(sides);
        let caption = self::caption(&caption, &format!("tab:{tag}:{}", self.name));
        let size = format!("\\footnotesize\\setlength{{\\tabcolsep}}{{{}pt}}", PADDING / 2.0);
        if lines <= MOST_LINES_IN_A_FLOAT {
            format!(
                "% Needs \\usepackage{{booktabs}}.\n\\begin{{table}}\n\\centering{size}\n{caption}\\smallskip\n\
                 \\begin{{tabular}}{{@{{}}{columns}@{{}}}}\n{head}{body}\\bottomrule\n\\end{{tabular}}\n\\end{{table}}\n"
            )
        } else {
            format!(
                "% Needs \\usepackage{{booktabs,longtable}}.\n{{{size}\n\\begin{{longtable}}{{@{{}}{columns}@{{}}}}\n\
                 {caption} \\\\\n{head}\\endfirsthead\n{head}\\midrule\n\\endhead\n{body}\\bottomrule\n\\end{{longtable}}}}\n"
            )
        }
    }

    /// For each column, how it wraps: the widest columns of text do, as far as the line needs it.
    fn wraps(&self) -> Vec<Option<Wrap>> {
        let natural = |column: usize| {
            let texts =
                self.rows().map(|row| row[column].text.as_str()).chain(self.columns[column].split(' '));
            texts.map(width).fold(0.0, f64::max)
        };
        let (widths, numeric): (Vec<f64>, _) =
            ((0..self.columns.len()).map(natural).collect(), self.numeric());
        let mut texts: Vec<usize> = (0..widths.len()).filter(|&column| !numeric[column]).collect();
        texts.sort_by(|&a, &b| widths[b].total_cmp(&widths[a]));
        let mut taken = widths.iter().sum::<f64>() + PADDING * (widths.len() as f64 - 1.0);
        let mut wraps: Vec<Option<Wrap>> = widths.iter().map(|_| None).collect();
        if taken <= LINE_WIDTH {
            return wraps;
        }
        for (index, &column) in texts.iter().enumerate() {
            taken -= widths[column];
            let wrap = Wrap { taken, columns: index + 1 };
            if texts.get(index + 1).is_none_or(|&next| widths[next] <= wrap.room()) {
                texts[..=index].iter().for_each(|&column| wraps[column] = Some(wrap));
                break;
            }
        }
        wraps
    }
}

/// So many `columns` share equally what the others leave of the document's line.
#[derive(Clone, Copy)]
struct Wrap {
    taken: f64,
    columns: usize,
}

impl Wrap {
    fn room(&self) -> f64 {
        (LINE_WIDTH - self.taken) / self.columns as f64
    }

    /// With some room lost at each break.
    fn lines(&self, text: &str) -> usize {
        if width(text) <= self.room() {
            1
        } else {
            (1.25 * width(text) / self.room().max(LETTER)).ceil() as usize
        }
    }

    fn cell(&self, text: &str) -> String {
        let pieces = text.split_inclusive(['-', '_', '/', ' ']).flat_map(|piece| {
            let letters: Vec<char> = piece.chars().collect();
            letters
                .chunks(if width(piece) > self.room() { PIECE } else { letters.len() })
                .map(|chunk| escape(&String::from_iter(chunk)))
                .collect::<Vec<_>>()
        });
        format!(
            "\\parbox[t]{{\\dimexpr(\\linewidth-{:.0}pt)/{}\\relax}}{{\\raggedright\\strut {}\\strut}}",
            self.taken,
            self.columns,
            pieces.collect::<Vec<_>>().join("\\penalty50{}")
        )
    }
}

/// An estimate in points, which errs on the wide side.
fn width(text: &str) -> f64 {
    let digits = |letter: char| match letter {
        '.' | ',' | ' ' | '-' | 'i' | 'l' | 'f' | 'j' => 0.7,
        'm' | 'w' | '=' | '≥' | '%' | '&' | '<' | '>' | '+' | 'A'..='Z' => 1.7,
        _ => 1.0,
    };
    LETTER * text.chars().map(digits).sum::<f64>()
}

/// Other letters outside ASCII are left as they are, for the document's own fonts.
fn escape(text: &str) -> String {
    let mut escaped = String::new();
    for letter in one_line(text).chars() {
        match letter {
            '&' | '%' | '$' | '#' | '_' | '{' | '}' => escaped.extend(['\\', letter]),
            // After a row's `\\`, these would be read as its arguments.
            '[' | ']' | '*' => escaped.extend(['{', letter, '}']),
            // Two of these in a row would be joined into a dash or a quotation mark.
            '-' | '\'' | ',' if escaped.ends_with(letter) => escaped.extend(['{', '}', letter]),
            _ => match (command(letter), symbol(letter)) {
                (Some(command), _) => escaped += command,
                (_, Some(symbol)) => escaped.extend(["$\\", symbol, "$"]),
                _ => escaped.push(letter),
            },
        }
    }
    escaped
}

fn command(letter: char) -> Option<&'static str> {
    Some(match letter {
        '\\' => r"\textbackslash{}",
        '~' => r"\textasciitilde{}",
        '^' => r"\textasciicircum{}",
        '`' => r"\textasciigrave{}",
        '"' => r#"\texttt{\char34}"#,
        '<' => r"\textless{}",
        '>' => r"\textgreater{}",
        '|' => r"\textbar{}",
        '–' => r"\textendash{}",
        '†' => r"$^\dagger$",
        '−' => "$-$",
        _ => return None,
    })
}

/// Settings are often named in Greek, which pdfLaTeX refuses as text and the default fonts of the others lack.
fn symbol(letter: char) -> Option<&'static str> {
    const SYMBOLS: &str = "αalpha βbeta γgamma δdelta εvarepsilon ϵepsilon ζzeta ηeta θtheta ιiota κkappa \
        λlambda μmu µmu νnu ξxi πpi ρrho σsigma τtau υupsilon φvarphi ϕphi ςvarsigma \
        χchi ψpsi ωomega ΓGamma ΔDelta ΘTheta ΛLambda ΞXi ΠPi ΣSigma ΦPhi ΨPsi ΩOmega \
        ≤leq ≥geq ≠neq ≈approx ∞infty";
    SYMBOLS.split(' ').find_map(|entry| entry.strip_prefix(letter))
}

#[cfg(test)]
mod tests {
    use crate::tables::all;
    use crate::testing::{row, study};
    use lab::experiment::Row;

    #[test]
    fn a_long_name_wraps_and_the_lines_that_it_adds_count_towards_a_page() {
        let worst = |name: &str| {
            let rows: Vec<Row> = (0..20).map(|k| row(name, &format!("rule-{k}"), 5, 10)).collect();
            all(&study(&rows), "").pop().unwrap().latex("x")
        };
        let (short, long) = (worst("jobs"), worst(&"a-long-name".repeat(9)));
        assert!(short.contains("{tabular}") && !short.contains("parbox"));
        assert!(long.contains("{longtable}") && long.matches("parbox").count() == 20);
    }

    #[test]
    fn commands_in_a_name_stay_text() {
        assert_eq!(super::escape(r"[1]\input{a}--50%_x"), r"{[}1{]}\textbackslash{}input\{a\}-{}-50\%\_x");
    }

    #[test]
    fn the_symbols_of_a_setting_need_no_other_font() {
        assert_eq!(super::escape("aα≤1 Δé"), r"a$\alpha$$\leq$1 $\Delta$é");
    }
}
