use crate::seeded;
use proptest::prelude::*;
use sayso_domain::sheet::{Delimiter, Sheet, unguarded};

#[test]
fn what_excel_would_convert_is_guarded_and_plain_text_is_not() {
    let is_guarded = |cell: &str| {
        let mut sheet = Sheet::new(Delimiter::Comma);
        sheet.row([cell]);
        sheet.finish().contains('\'')
    };
    assert!(["March 3", "1 1/2", "(5)", "$5", "10 AM", "true", "MAR01", "007", "1e5"].into_iter().all(is_guarded));
    assert!(!["May I?", "12", "Room 3", "K7M2", "March"].into_iter().any(is_guarded));
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn a_sheet_reads_back_as_written_and_no_cell_starts_a_formula(
        rows in prop::collection::vec(prop::collection::vec("[=+@＝'\",;\t\r\n 01./eé-]{0,6}", 3), 1..5),
        (delimiter, byte) in prop::sample::select(&[(Delimiter::Comma, b','), (Delimiter::Semicolon, b';')][..]),
    ) {
        let mut sheet = Sheet::new(delimiter);
        rows.iter().for_each(|row| sheet.row(row));
        let text = sheet.finish();
        let body = text.strip_prefix('\u{feff}').unwrap();
        let reader = csv::ReaderBuilder::new().has_headers(false).delimiter(byte).from_reader(body.as_bytes());
        let cells: Vec<String> = reader.into_records().flat_map(|row| Vec::from_iter(row.unwrap().iter().map(String::from))).collect();
        prop_assert_eq!(cells.iter().find(|cell| cell.trim_start().starts_with(['=', '+', '-', '@', '＝'])), None);
        prop_assert_eq!(cells.iter().map(|cell| unguarded(cell)).collect::<Vec<_>>(), rows.concat());
    }
}
