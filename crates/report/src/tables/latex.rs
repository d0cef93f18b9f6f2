use super::table::{Table, texts};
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
        let wrap = self.wrap();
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
        for (heading, rows) in &self.sections {
            body += "\\midrule\n";
            if !heading.is_empty() {
                body += &line(vec![format!("\\multicolumn{{{}}}{{l}}{{\\emph{{{heading}}}}}", sides.len())]);
            }
            for row in rows {
                let (cells, heights): (_, Vec<usize>) =
                    texts(row).into_iter().enumerate().map(|cell| wrap.cell(cell)).unzip();
                body += &line(cells);
                lines += heights.into_iter().max().unwrap_or(1);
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

    /// The widest columns of text wrap, as far as the line needs it.
    fn wrap(&self) -> Wrap {
        let natural = |column: usize| {
            let texts =
                self.rows().map(|row| row[column].text.as_str()).chain(self.columns[column].split(' '));
            texts.map(width).fold(0.0, f64::max)
        };
        let (widths, numeric) = (Vec::from_iter((0..self.columns.len()).map(natural)), self.numeric());
        let mut texts: Vec<usize> = (0..widths.len()).filter(|&column| !numeric[column]).collect();
        texts.sort_by(|&a, &b| widths[b].total_cmp(&widths[a]));
        let taken = widths.iter().sum::<f64>() + PADDING * (widths.len() as f64 - 1.0);
        let mut wrap = Wrap { taken, columns: Vec::new() };
        for column in texts {
            if taken > LINE_WIDTH && (wrap.columns.is_empty() || widths[column] > wrap.room()) {
                wrap.taken -= widths[column];
                wrap.columns.push(column);
            }
        }
        wrap
    }
}

/// These `columns` share equally what the others leave of the document's line.
struct Wrap {
    taken: f64,
    columns: Vec<usize>,
}

impl Wrap {
    fn room(&self) -> f64 {
        (LINE_WIDTH - self.taken) / self.columns.len() as f64
    }

    /// A column's text as a cell, and the lines that it takes, with some room lost at each break.
    fn cell(&self, (column, text): (usize, &str)) -> (String, usize) {
        if !self.columns.contains(&column) || width(text) <= self.room() {
            return (escape(text), 1);
        }
        let mut pieces = Vec::new();
        for word in text.split_inclusive(['-', '_', '/', ' ']) {
            let letters: Vec<char> = word.chars().collect();
            let length = if width(word) > self.room() { PIECE } else { letters.len() };
            pieces.extend(letters.chunks(length).map(|piece| escape(&String::from_iter(piece))));
        }
        let room = format!("\\dimexpr(\\linewidth-{:.0}pt)/{}\\relax", self.taken, self.columns.len());
        let cell =
            format!("\\parbox[t]{{{room}}}{{\\raggedright\\strut {}\\strut}}", pieces.join("\\penalty50{}"));
        (cell, (1.25 * width(text) / self.room().max(LETTER)).ceil() as usize)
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
    use lab::Row;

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
