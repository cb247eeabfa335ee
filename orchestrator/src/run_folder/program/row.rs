//! A row of `poses.csv` or `traffic.csv`.

/// Reads a row of exactly `N` finite numbers.
pub(super) fn numbers<const N: usize>(line: &str) -> Result<[f64; N], String> {
    let refusal = || format!("a row should be {N} numbers");
    let (mut fields, mut row) = (line.split(','), [0.0; N]);
    for number in &mut row {
        let parsed = fields.next().and_then(|field| field.parse::<f64>().ok());
        *number = parsed.filter(|it| it.is_finite()).ok_or_else(refusal)?;
    }
    fields.next().map_or(Ok(row), |_| Err(refusal()))
}
