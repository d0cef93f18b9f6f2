use super::table::{Column, Entry, Table};
use crate::words::one_line;

/// A float cannot break across pages, so a table of more lines is a `longtable`.
const MOST_LINES_IN_A_FLOAT: usize = 36;
/// In points: the text of the 10-point `article` class, a digit in its `\footnotesize`, and the room
/// at both sides of a column.
const LINE_WIDTH: f64 = 345.0;
const LETTER: f64 = 4.3;
const PADDING: f64 = 6.0;
const LETTERS_IN_A_CAPTION_LINE: usize = 55;
/// What is kept for a column of text when a table is cut into parts. Longer text wraps.
const TEXT_ROOM: f64 = 85.0;
/// The instance and its m.
const NAMING_COLUMNS: usize = 2;
/// A word too wide for its column may break after every so many letters.
const PIECE: usize = 4;

/// The caption of a table or a figure, with its label.
pub fn caption(text: &str, label: &str) -> String {
    format!("\\caption{{{}}}\\label{{{label}}}", escape(text.trim_end()))
}

impl Table {
    /// A booktabs table, to `\input` into a document, with the label `tab:TAG:NAME`. If its groups of
    /// columns do not fit on one line, they go on in further tables.
    pub(super) fn latex(&self, tag: &str) -> String {
        let parts = self.parts().into_iter().enumerate().map(|(index, part)| match index {
            0 => part.environment(
                &format!("{}. {}", self.title, self.notes.join(" ")),
                &format!("tab:{tag}:{}", self.name),
            ),
            _ => part.environment(
                &format!("{}, continued.", self.title),
                &format!("tab:{tag}:{}-{}", self.name, index + 1),
            ),
        });
        parts.collect()
    }

    /// The first part has the columns with no group, and the others repeat those that name a row.
    fn parts(&self) -> Vec<Self> {
        let (widths, numeric) = (self.widths(), self.numeric());
        let needed = |columns: &[usize]| -> f64 {
            columns
                .iter()
                .map(|&at| PADDING + if numeric[at] { widths[at] } else { widths[at].min(TEXT_ROOM) })
                .sum()
        };
        let all = Vec::from_iter(0..widths.len());
        let (shared, grouped) =
            all.split_at(self.columns.iter().take_while(|column| column.group.is_empty()).count());
        let mut parts = vec![shared.to_vec()];
        for group in grouped.chunk_by(|&a, &b| self.columns[a].group == self.columns[b].group) {
            let last = parts.len() - 1;
            if parts[last] != shared && needed(&parts[last]) + needed(group) > LINE_WIDTH + PADDING {
                parts.push([&shared[..shared.len().min(NAMING_COLUMNS)], group].concat());
            } else {
                parts[last].extend(group);
            }
        }
        let part = |kept: Vec<usize>| {
            let row = |row: &Vec<Entry>| kept.iter().map(|&at| row[at].clone()).collect();
            let sections = self
                .sections
                .iter()
                .map(|(heading, rows)| (*heading, rows.iter().map(row).collect()))
                .collect();
            let columns = kept.iter().map(|&at| self.columns[at].clone()).collect();
            Self { name: String::new(), title: String::new(), columns, sections, notes: Vec::new() }
        };
        parts.into_iter().map(part).collect()
    }

    /// The lines above the first row.
    fn head(&self, sides: &[char]) -> String {
        let stacked = |title: &str, side: char| match title.contains(' ') {
            true => format!(
                "\\shortstack[{side}]{{{}}}",
                Vec::from_iter(title.split_whitespace().map(escape)).join("\\\\")
            ),
            false => escape(title),
        };
        let (mut spans, mut rules, mut first) = (Vec::new(), String::new(), 1);
        for group in self.groups() {
            spans.push(format!("\\multicolumn{{{}}}{{c}}{{{}}}", group.len(), stacked(&group[0].group, 'c')));
            if !group[0].group.is_empty() {
                rules += &format!("\\cmidrule(l){{{first}-{}}}", first + group.len() - 1);
            }
            first += group.len();
        }
        let above = if rules.is_empty() { rules } else { format!("{}{rules}\n", line(spans)) };
        let titles = self.columns.iter().zip(sides).map(|(column, &side)| stacked(column.title, side));
        format!("\\toprule\n{above}{}", line(titles.collect()))
    }

    fn environment(&self, caption: &str, label: &str) -> String {
        let sides: Vec<char> = self.numeric().iter().map(|&right| if right { 'r' } else { 'l' }).collect();
        let (wrap, head) = (self.wrap(), self.head(&sides));
        let (mut body, mut lines) = (String::new(), caption.len() / LETTERS_IN_A_CAPTION_LINE);
        for (heading, rows) in &self.sections {
            body += "\\midrule\n";
            if !heading.is_empty() {
                body += &line(vec![format!("\\multicolumn{{{}}}{{l}}{{\\emph{{{heading}}}}}", sides.len())]);
            }
            for row in rows {
                let (cells, heights): (_, Vec<usize>) =
                    row.iter().enumerate().map(|(column, entry)| wrap.cell(column, entry)).unzip();
                body += &line(cells);
                lines += heights.into_iter().max().unwrap_or(1);
            }
        }
        let columns = String::from_iter(sides);
        let caption = self::caption(caption, label);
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

    /// What each column needs if nothing wraps. A heading breaks at its spaces.
    fn widths(&self) -> Vec<f64> {
        let widest_word = |title: &str| title.split(' ').map(width).fold(0.0, f64::max);
        let natural = |(at, column): (usize, &Column)| {
            let entry = |row: &Vec<Entry>| width(&row[at].text) * if row[at].bold { 1.15 } else { 1.0 };
            let sharers = self.columns.iter().filter(|other| other.group == column.group).count() as f64;
            let share = (widest_word(&column.group) + PADDING) / sharers - PADDING;
            self.rows().map(entry).fold(widest_word(column.title).max(share), f64::max)
        };
        self.columns.iter().enumerate().map(natural).collect()
    }

    /// The widest columns of text wrap, as far as the line needs it.
    fn wrap(&self) -> Wrap {
        let (widths, numeric) = (self.widths(), self.numeric());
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

fn line(cells: Vec<String>) -> String {
    format!("{} \\\\\n", cells.join(" & "))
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
    fn cell(&self, column: usize, Entry { text, bold, .. }: &Entry) -> (String, usize) {
        let set = |text: String| if *bold { format!("\\textbf{{{text}}}") } else { text };
        if !self.columns.contains(&column) || width(text) <= self.room() {
            return (set(escape(text)), 1);
        }
        let mut pieces = Vec::new();
        for word in text.split_inclusive(['-', '_', '/', ' ']) {
            let letters: Vec<char> = word.chars().collect();
            let length = if width(word) > self.room() { PIECE } else { letters.len() };
            pieces.extend(letters.chunks(length).map(|piece| escape(&String::from_iter(piece))));
        }
        let room = format!("\\dimexpr(\\linewidth-{:.0}pt)/{}\\relax", self.taken, self.columns.len());
        let cell = format!(
            "\\parbox[t]{{{room}}}{{\\raggedright\\strut {}\\strut}}",
            set(pieces.join("\\penalty50{}"))
        );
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
            all(&crate::ranking::Ranking::of(&study(&rows)), "").pop().unwrap().latex("x")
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
