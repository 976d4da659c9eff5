//! The Gregorian calendar.
//!
//! Both conversions count years from March. That puts the leap day last, and gives the months before it
//! lengths that repeat every five months, or 153 days:
//!
//! ```text
//! month   Mar Apr May Jun Jul | Aug Sep Oct Nov Dec | Jan Feb
//! days     31  30  31  30  31 |  31  30  31  30  31 |  31  28
//! ```

const DAYS_IN_400_YEARS: u64 = 146_097;
const DAYS_IN_4_YEARS: u64 = 1461;
const MARCH_0000_TO_EPOCH: u64 = 719_468;

/// The length of a month, 1 to 12.
#[inline]
pub const fn days_in_month(year: u32, month: u32) -> u32 {
    let is_leap_year = year.is_multiple_of(4) && (!year.is_multiple_of(100) || year.is_multiple_of(400));
    if month == 2 && is_leap_year {
        return 29;
    }
    [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31][month as usize - 1]
}

/// The days from 1970-01-01 to a real day of the years 0 to 9999.
#[inline]
pub fn unix_days(year: u32, month: u32, day: u32) -> i32 {
    // 400 more years keep January of the year 0 positive.
    let (year, months_since_march) = if month < 3 { (year + 399, month + 9) } else { (year + 400, month - 3) };
    // 979 / 32 is near enough to 153 / 5, and needs no division.
    let days_before_month = (979 * months_since_march + 15) / 32;
    let century = year / 100;
    let days = year * DAYS_IN_4_YEARS as u32 / 4 - century + century / 4 + days_before_month + day - 1;
    days as i32 - (DAYS_IN_400_YEARS + MARCH_0000_TO_EPOCH) as i32
}

/// The year, month and day of a day since 1970.
#[inline]
pub fn civil_date(unix_days: u64) -> (u64, u32, u32) {
    // Counted in quarter days, centuries and years have whole lengths.
    let quarter_days = (unix_days + MARCH_0000_TO_EPOCH) * 4 + 3;
    let century = quarter_days / DAYS_IN_400_YEARS;
    let in_century = (quarter_days % DAYS_IN_400_YEARS) | 3;
    let year = century * 100 + in_century / DAYS_IN_4_YEARS;
    let day_of_year = (in_century % DAYS_IN_4_YEARS / 4) as u32;
    let months_since_march = (day_of_year * 5 + 2) / 153;
    let day = (day_of_year * 5 + 2) % 153 / 5 + 1;
    (year + u64::from(months_since_march >= 10), (months_since_march + 2) % 12 + 1, day)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_conversions_count_every_day_from_1970_to_2500() {
        let mut days = 0;
        for (year, month) in (1970..2500).flat_map(|year| (1..=12).map(move |month| (year, month))) {
            for day in 1..=days_in_month(year, month) {
                assert_eq!(unix_days(year, month, day), days);
                assert_eq!(civil_date(days as u64), (year.into(), month, day));
                days += 1;
            }
        }
        assert_eq!(unix_days(2000, 3, 1), 11_017);
        assert_eq!(unix_days(2100, 3, 1), 47_541);
    }
}
