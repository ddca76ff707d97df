//! Counts over time.

use crate::{Loaded, load, refuses, says, writers};
use serde_json::{Value, json};

fn read(bytes: impl AsRef<[u8]>, mut keys: Value) -> Result<(Value, String), String> {
    keys["counts"] = json!("t.csv");
    let Loaded { scenario, said } = load(json!({"observed": [keys]}), &[("t.csv", bytes.as_ref())])?;
    Ok((json!(scenario.document.observed), said))
}

#[track_caller]
fn points(series: &Value) -> Vec<[f64; 2]> {
    serde_json::from_value(series["counts"].clone()).unwrap()
}

#[test]
fn dates_are_read_by_the_calendar() {
    for (header, cells, start, days) in [
        ("date", "2021-03-01 06:00|2021-03-01T18:00:00+01:00|3/2/2021 6:00 AM", "", [0.0; 3]),
        (
            "date",
            "2021-03-01 06:00|2021-03-01T18:00:00+01:00|2021-03-02 6:00 am",
            "2021-03-01 06:00",
            [0.0, 0.5, 1.0],
        ),
        (
            "dateRep;day;month;year",
            "30/12/2020;30;12;2020|31/12/2020;31;12;2020|01/01/2021;1;1;2021",
            "2020-12-30",
            [0.0, 1.0, 2.0],
        ),
        ("day;month;year", "28;2;2020|1;3;2020|1;1;2021", "2020-02-28", [0.0, 2.0, 308.0]),
        ("year;month", "2020;Nov|2020;Dec|2021;Jan", "2020-11-01", [0.0, 30.0, 61.0]),
        ("month", "2020-11|2020-12|2021-01", "2020-11-01", [0.0, 30.0, 61.0]),
        ("year;week", "2020;52|2020;53|2021;1", "2020-12-21", [0.0, 7.0, 14.0]),
        ("year;week", "2014;52|2014;53|2015;1", "2014-12-21", [0.0, 7.0, 14.0]),
        ("MMWR Year;MMWR Week", "2015;51|2015;52|2016;1", "2015-12-20", [0.0, 7.0, 14.0]),
        ("year_week", "2020-01|2020-02|2020-05", "2019-12-30", [0.0, 7.0, 28.0]),
        ("week", "202053|202101|202102", "2020-12-28", [0.0, 7.0, 14.0]),
        ("date", "2020-W09-1|2020-W10-3|2020W13", "2020-02-24", [0.0, 9.0, 28.0]),
        ("period", "2020-Q1|2020-Q2|2021-Q1", "2020-01-01", [0.0, 91.0, 366.0]),
        ("year", "1990|1991|1993", "1990-01-01", [0.0, 365.0, 1096.0]),
        ("date", "12/25/69|1/1/70|1/8/70", "1969-12-25", [0.0, 7.0, 14.0]),
        ("date", "31/12/99|01/01/00|08/01/00", "1999-12-31", [0.0, 1.0, 8.0]),
        (
            "fecha",
            "lunes, 2 de noviembre de 2020|martes, 3 de noviembre de 2020|mar. 10 nov. 2020",
            "2020-11-02",
            [0.0, 1.0, 8.0],
        ),
        ("jour", "mar. 25/08/2020|mardi 1er septembre 2020|1 déc. 2020", "2020-08-25", [0.0, 7.0, 98.0]),
        ("onset", "01MAR2020:00:00:00|Mon Mar 2 00:00:00 UTC 2020|20200304", "2020-03-01", [0.0, 1.0, 3.0]),
    ] {
        let text = format!("{header};cases\n{};1\n", cells.replace('|', ";1\n"));
        if start.is_empty() {
            refuses(read(&text, json!({})), "could be 2021-02-03 06:00 or 2021-03-02 06:00");
            continue;
        }
        let (series, _) = read(&text, json!({})).unwrap_or_else(|error| panic!("{text}{error}"));
        assert_eq!((series.as_array().unwrap().len(), &series[0]["start"]), (1, &json!(start)), "{text}");
        assert_eq!(points(&series[0]), days.map(|day| [day, 1.0]), "{text}");
    }
}

#[test]
fn a_number_takes_its_unit_from_the_header() {
    for (text, day) in [
        ("time (weeks),n\n2,1", 14.0),
        ("t [h],n\n36,1", 1.5),
        ("# t  n\n 3   1", 3.0),
        ("year,week,n\n2020,70,1", 490.0),
    ] {
        assert_eq!(points(&read(text, json!({})).unwrap().0[0]), [[day, 1.0]], "{text}");
    }
}

#[test]
fn each_question_names_the_key_that_settles_it() {
    for (text, question, keys, expected) in [
        ("date,n\n01/02/2024,1\n01/03/2024,2", "`dates`", json!({"dates": "dmy"}), [29.0, 2.0]),
        ("date,n\n20-03-01,1\n20-03-02,2", "`dates`", json!({"dates": "ymd"}), [1.0, 2.0]),
        ("day;n\n0;1\n1;1.234", "`decimal`", json!({"decimal": ","}), [1.0, 1234.0]),
        (
            "onset_date,report_date,n\n2020-01-01,2020-01-02,1\n2020-01-02,2020-01-09,2",
            "`time`",
            json!({"time": "report_date"}),
            [7.0, 2.0],
        ),
        ("date,sex\n2020-01-01,f\n2020-01-02,m\n2020-01-02,f", "`count`", json!({"count": 1}), [1.0, 2.0]),
    ] {
        refuses(read(text, json!({})), question);
        assert_eq!(points(&read(text, keys).unwrap().0[0])[1], expected, "{text}");
    }
}

const LONG: &str = "date,region,fips,cases\n2021-03-02,Elmford,12,4\n2021-03-01,Ashby,11,500\n2021-03-01,Elmford,12,3\n\
    2021-03-02,Ashby,11,600\n2021-03-02,Total,,604\nSource: invented\n";

#[test]
fn a_long_table_is_summed_filtered_or_split() {
    let (summed, said) = read(LONG, json!({})).unwrap();
    assert_eq!((summed.as_array().unwrap().len(), points(&summed[0])), (1, vec![[0.0, 503.0], [1.0, 604.0]]));
    says(&said, "They differ in `region`, `fips`; `where` can choose among them, and `by` can split them");
    says(&said, "since `region` is `Total`");
    says(&said, "from 2021-03-01 to 2021-03-02. The sum is 1107.");
    for condition in [
        json!({"Region": " ASHBY "}),
        json!({"region": "ash*"}),
        json!({"fips": [11, 99]}),
        json!({"fips": "011"}),
    ] {
        assert_eq!(
            points(&read(LONG, json!({"where": condition})).unwrap().0[0]),
            [[0.0, 500.0], [1.0, 600.0]]
        );
    }
    let (split, _) = read(LONG, json!({"by": "region", "start": "2021-02-28"})).unwrap();
    assert_eq!([&split[0]["label"], &split[1]["label"]], ["Elmford", "Ashby"]);
    assert_eq!(points(&split[0]), [[1.0, 3.0], [2.0, 4.0]]);
    refuses(
        read(LONG, json!({"where": {"region": "Ashbey"}})),
        "`region` is never `Ashbey`; did you mean `Ashby`?",
    );
    refuses(read(LONG, json!({"where": {"region": "Ashby", "fips": 12}})), "nothing meets all");
    let unnamed_total = "day,area,n\n0,A,1\n0,B,2\n0,World,3\n1,A,5\n1,B,2\n1,World,7";
    says(&read(unnamed_total, json!({})).unwrap().1, "one row equals the sum of the others");
}

#[test]
fn dates_may_run_across_the_columns() {
    let text = "Province,Country,Lat,1/22/20,1/23/20,2/1/20\nA,X,1.5,1,2,3\nB,X,2.5,10,20,15\n,Y,3.5,7,7,7";
    let (series, said) =
        read(text, json!({"where": {"Country": "X"}, "cumulative": true, "of": "infections"})).unwrap();
    assert_eq!(
        (points(&series[0]), &series[0]["label"]),
        (vec![[0.0, 11.0], [1.0, 22.0], [10.0, 18.0]], &json!("X"))
    );
    says(&said, "the running total falls: 1");
    let (series, _) =
        read("Source,Invented,\n\nName,Code,2019,2020\nX,x,1,2\nY,y,3,4", json!({"by": "Name"})).unwrap();
    assert_eq!(points(&series[1]), [[0.0, 3.0], [365.0, 4.0]]);
}

#[test]
fn a_list_of_cases_counts_the_days_that_have_none() {
    let (series, said) =
        read("id,onset\n1,2020-03-03 09:00\n2,2020-03-01\n3,NA\n4,2020-03-03", json!({"count": 1})).unwrap();
    assert_eq!(points(&series[0]), [[0.0, 1.0], [1.0, 0.0], [2.0, 2.0]]);
    says(&said, "missing value: 1. The first is line 4");
}

#[test]
fn awkward_cells_are_never_misread() {
    let (series, said) = read("day,cases,deaths\n0,40,<5\n1,60,*\n2,90,7\nTotal,190,9", json!({})).unwrap();
    assert_eq!((points(&series[0]).len(), points(&series[1])), (3, vec![[2.0, 7.0]]));
    says(&said, "suppressed, such as `<5` in `deaths`: 2");
    let namesakes = "day,Cases (daily),Cases (total)\n0,4,104";
    assert_eq!(points(&read(namesakes, json!({"column": "cases (total)"})).unwrap().0[0]), [[0.0, 104.0]]);
    refuses(
        read(namesakes, json!({"column": "cases"})),
        "could be the column `Cases (daily)` or `Cases (total)`",
    );
    refuses(read(namesakes, json!({"column": "cases (weekly)"})), "there is no column");
    refuses(read("day,n,remark\n0,4,\"late\n1,6,\n2,9,\n", json!({})), "line 2: a quote opens");
    refuses(read("day,n,remark\r\n0,4,\r\n1,6,\"late\r\n2,9,\"late\r\n", json!({})), "line 3: a quote opens");
    assert_eq!(
        points(&read("day,n,remark\n0,4,\"two\n\"\"lines\"\"\"\n1,6,\n", json!({})).unwrap().0[0]).len(),
        2
    );
}

#[test]
fn a_workbook_or_a_zip_gives_its_first_table() {
    let text = |at: &str, text: &str| format!(r#"<c r="{at}" t="inlineStr"><is><t>{text}</t></is></c>"#);
    let sheet = |count: f64| {
        let row = |r: u32, day: u32| {
            format!(r#"<row r="{r}"><c r="B{r}" s="1"><v>{day}</v></c><c r="D{r}"><v>{count}</v></c></row>"#)
        };
        format!(
            r#"<row r="3">{}{}</row>{}{}"#,
            text("B3", "Date"),
            text("D3", "Cases, new"),
            row(4, 43891),
            row(6, 43893)
        )
    };
    let book = writers::xlsx(&[
        ("Cover", &format!("<row>{}</row>", text("A1", "Notes"))),
        ("North", &sheet(1.234)),
        ("South", &sheet(5.0)),
    ]);
    let (series, said) = read(&book, json!({})).unwrap();
    assert_eq!(
        (points(&series[0]), &series[0]["start"]),
        (vec![[0.0, 1.234], [2.0, 1.234]], &json!("2020-03-01"))
    );
    says(&said, "Read `North`. `sheet` can choose `Cover` or `South`.");
    assert_eq!(points(&read(&book, json!({"sheet": "south"})).unwrap().0[0])[0], [0.0, 5.0]);
    let zipped = writers::zip(&[("readme.txt", b"Hello"), ("data/cases.csv", b"day,n\n1,2")]);
    assert_eq!(points(&read(zipped, json!({})).unwrap().0[0]), [[1.0, 2.0]]);
}

#[test]
fn a_counter_that_starts_again_is_not_taken_for_the_time() {
    refuses(read("month,day,n\n1,1,1\n1,2,1\n2,1,1", json!({})), "`day` starts again with each `month`");
    refuses(
        read("year,week,day,n\n2020,9,1,1\n2020,10,1,1", json!({})),
        "`day` starts again with each `week`",
    );
    says(&read("week,n\n51,1\n52,1\n1,1", json!({})).unwrap().1, "`week` goes back to 1 at line 4");
    assert_eq!(points(&read("day,data\n3,5", json!({})).unwrap().0[0]), [[3.0, 5.0]]);
}
