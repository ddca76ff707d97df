//! Compares headers and names, whatever their case, accents and punctuation.

/// Each entry is a plain letter, and then the accented ones that stand for it.
const ACCENTED: &str = "aàáâãäåāăąǎạảấầẩẫậắằẳẵặ cçćĉċč dďđð eèéêëēĕėęěẹẻẽếềểễệə gĝğġģ hĥħḥ iìíîïĩīĭįıǐỉị jĵ kķ \
    lĺļľŀł nñńņňṇ oòóôõöøōŏőơǒọỏốồổỗộớờởỡợ rŕŗř sśŝşšșṣ tţťŧțṭ uùúûüũūŭůűųưǔụủứừửữự wŵ yýÿŷỳỵỷỹ zźżž \
    αά εέ ηή ιίϊΐ οό υύϋΰ ωώ σς её";

/// Words that mark a column whose numbers are not amounts.
const CODES: &str = "id ids code codes cod codigo codice fips zip zipcode postcode postal plz cp geoid iso uid \
    ags insee index rank fid gid objectid geonameid lat latitude lon long lng longitude elevation altitude";

/// Whether `word` is one of the words of `list`.
pub(crate) fn among(word: &str, list: &str) -> bool {
    list.split_ascii_whitespace().any(|known| known == word)
}

/// In lower case, and without accents.
pub(crate) fn folded(text: &str) -> String {
    let unaccented = |c: char| match c {
        _ if c.is_ascii() => Some(c),
        '\u{300}'..='\u{36f}' => None,
        _ => {
            ACCENTED.split(' ').find(|group| group.contains(c)).map_or(Some(c), |group| group.chars().next())
        }
    };
    text.chars().flat_map(char::to_lowercase).filter_map(unaccented).collect::<String>().replace('ß', "ss")
}

/// A header without its case, its accents, its punctuation or a unit in brackets.
pub fn plain(header: &str) -> String {
    let name = header.split(['(', '[']).next().unwrap_or_default();
    folded(name).chars().filter(|c| c.is_alphanumeric()).collect()
}

/// The words of a header, such as `date` and `rep` for `dateRep`.
pub(crate) fn words(header: &str) -> Vec<String> {
    let (mut spaced, mut last) = (String::new(), ' ');
    for c in header.chars() {
        if (last.is_lowercase() && c.is_uppercase()) || last.is_numeric() != c.is_numeric() {
            spaced.push(' ');
        }
        spaced.push(c);
        last = c;
    }
    folded(&spaced)
        .split(|c: char| !c.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .map(String::from)
        .collect()
}

/// Whether one of a header's words is in `list`.
pub(crate) fn has_word(header: &str, list: &str) -> bool {
    words(header).iter().any(|word| among(word, list))
}

/// Whether a column holds codes or coordinates, by its header.
pub(crate) fn is_code(header: &str) -> bool {
    has_word(header, CODES) && !has_word(header, "covid cases stay term") || among(&plain(header), "x y")
}

/// A whole number without its leading zeros or a final `.0`. Other text is unchanged.
pub(crate) fn without_zeros(text: &str) -> &str {
    let digits = text.strip_suffix(".0").unwrap_or(text);
    if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return text;
    }
    &digits[digits.bytes().take(digits.len() - 1).take_while(|&byte| byte == b'0').count()..]
}

/// What two spellings of a district's code or name have in common.
pub fn join_key(text: &str) -> String {
    let letters: Vec<char> = folded(without_zeros(text.trim())).chars().collect();
    let is_digit = |k: usize| letters.get(k).is_some_and(char::is_ascii_digit);
    // 1.11 and 11.1 are different codes.
    let matters = |&k: &usize| letters[k].is_alphanumeric() || is_digit(k.wrapping_sub(1)) && is_digit(k + 1);
    (0..letters.len()).filter(matters).map(|k| letters[k]).collect()
}
