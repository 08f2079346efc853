//! Writing a certificate out. What is written is checked again by whoever reads it.

use crate::certificate::Certificate;

impl Certificate {
    /// The text of the file. The statement comes first, and each part of the proof has a line.
    pub fn to_json(&self) -> String {
        let value = serde_json::to_value(&self.0).expect("all keys are strings");
        layout(&value, 0) + "\n"
    }
}

/// JSON with the outer levels spread over lines, and the inner ones compact.
fn layout(value: &serde_json::Value, depth: usize) -> String {
    use serde_json::Value;
    let (brackets, items): (_, Vec<String>) = match value {
        Value::Object(fields)
            if depth < 2
                || depth == 2
                    && ["copies", "figures"].iter().any(|&key| fields.contains_key(key)) =>
        {
            let field = |(key, value): (&String, _)| {
                format!("{}: {}", Value::from(key.as_str()), layout(value, depth + 1))
            };
            (['{', '}'], fields.iter().map(field).collect())
        }
        Value::Array(items) if depth <= 3 && items.first().is_some_and(Value::is_object) => {
            (['[', ']'], items.iter().map(Value::to_string).collect())
        }
        _ => return value.to_string(),
    };
    let indent = "  ".repeat(depth);
    let items = items.join(&format!(",\n  {indent}"));
    format!("{}\n  {indent}{items}\n{indent}{}", brackets[0], brackets[1])
}
