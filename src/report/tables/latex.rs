use super::Table;

/// A float cannot break across pages, so a table with more rows is a `longtable`.
const MOST_ROWS_IN_A_FLOAT: usize = 36;

impl Table {
    /// A booktabs table, to `\input` into a document.
    pub(super) fn latex(&self) -> String {
        let (header, sections) = self.padded(escape);
        let line = |entries: &Vec<String>| format!("{} \\\\\n", entries.join(" & "));
        let head = format!("\\toprule\n{}", line(&header));
        let mut body = String::new();
        for (section, rows) in self.sections.iter().zip(&sections) {
            body += "\\midrule\n";
            if !section.heading.is_empty() {
                body += &format!(
                    "\\multicolumn{{{}}}{{l}}{{\\emph{{{}}}}} \\\\\n",
                    header.len(),
                    escape(section.heading)
                );
            }
            body.extend(rows.iter().map(line));
        }
        let columns: String = self.numeric().into_iter().map(|right| if right { 'r' } else { 'l' }).collect();
        let caption = escape(format!("{}. {}", self.title, self.notes.join(" ")).trim_end());
        let caption = format!("\\caption{{{caption}}}\\label{{tab:{}}}", self.name);
        let size = "\\footnotesize\\setlength{\\tabcolsep}{4pt}";
        if self.rows().count() <= MOST_ROWS_IN_A_FLOAT {
            format!(
                "% Needs \\usepackage{{booktabs}}.\n\\begin{{table}}\n\\centering{size}\n{caption}\\smallskip\n\
                 \\begin{{tabular}}{{{columns}}}\n{head}{body}\\bottomrule\n\\end{{tabular}}\n\\end{{table}}\n"
            )
        } else {
            format!(
                "% Needs \\usepackage{{booktabs,longtable}}.\n{{{size}\n\\begin{{longtable}}{{{columns}}}\n\
                 {caption} \\\\\n{head}\\endfirsthead\n{head}\\midrule\n\\endhead\n{body}\\bottomrule\n\\end{{longtable}}}}\n"
            )
        }
    }
}

/// Other letters outside ASCII are left as they are, for the document's own fonts.
fn escape(text: &str) -> String {
    let mut escaped = String::new();
    for letter in text.chars() {
        match letter {
            '&' | '%' | '$' | '#' | '_' | '{' | '}' => escaped.extend(['\\', letter]),
            // After a row's `\\`, these would be read as its arguments.
            '[' | ']' | '*' => escaped.extend(['{', letter, '}']),
            // Two of these in a row would be joined into a dash or a quotation mark.
            '-' | '\'' | ',' if escaped.ends_with(letter) => escaped.extend(['{', '}', letter]),
            _ => match command(letter) {
                Some(command) => escaped += command,
                None => escaped.push(letter),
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
        'ε' => r"$\varepsilon$",
        'λ' => r"$\lambda$",
        'µ' => r"$\mu$",
        '≥' => r"$\geq$",
        '−' => "$-$",
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    #[test]
    fn commands_in_a_name_stay_text() {
        assert_eq!(super::escape(r"[1]\input{a}--50%_x"), r"{[}1{]}\textbackslash{}input\{a\}-{}-50\%\_x");
    }
}
