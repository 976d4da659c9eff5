//! Each instruction set against what the operations are said to do.

use std::array::from_fn;
use std::collections::HashSet;

use super::plain::Plain;
use super::*;

struct Noise(u64);

impl Noise {
    fn next(&mut self) -> u64 {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        self.0 ^ self.0 >> 32
    }

    fn bytes(&mut self, below: u64) -> [u8; MAX_WIDTH] {
        from_fn(|_| (self.next() % below) as u8)
    }
}

fn keeps_its_promises<S: Lanes>(simd: S) {
    let mut noise = Noise(7);
    let table: Box<Table> = (0..=1 << 16).map(|_| noise.next()).collect::<Vec<_>>().try_into().unwrap();
    // With one bit in each entry, a union shows any that was missed or taken by mistake.
    let mut sparse = empty_table();
    for entry in &mut sparse[STRIDE.into()..] {
        *entry = 1 << (noise.next() % 64);
    }
    let mask = |holds: &dyn Fn(usize) -> bool| (0..S::WIDTH).map(|lane| u64::from(holds(lane)) << lane).sum::<u64>();
    let bytes_of = |vector: S::Vector| {
        let mut bytes = vec![0; S::WIDTH];
        simd.store(vector, &mut bytes);
        bytes
    };
    for round in 0..1000 {
        let (count, below) = (1 + round % S::WIDTH, [3, 256, 256][round % 3]);
        let (a, b) = (noise.bytes(below), noise.bytes(below));
        let (x, y) = (simd.load(&a), simd.load(&b));
        assert_eq!(
            simd.total(simd.add(x, y)),
            (0..S::WIDTH).map(|lane| u32::from(a[lane].wrapping_add(b[lane]))).sum()
        );
        assert_eq!(simd.equal(x, y), mask(&|lane| a[lane] == b[lane]));
        assert_eq!(simd.at_most(x, y), mask(&|lane| a[lane] <= b[lane]));
        assert_eq!(simd.has(x, 1 << (round % 8)), mask(&|lane| a[lane] >> (round % 8) & 1 == 1));
        assert_eq!(bytes_of(simd.previous(x, y)), [&b[S::WIDTH - 1..S::WIDTH], &a[..S::WIDTH - 1]].concat());

        let indexes: [u16; MAX_WIDTH] = from_fn(|_| noise.next() as u16);
        let (low, excess) = (indexes[3], [0, 20_000, u16::MAX - indexes[3]][round % 3]);
        assert_eq!(simd.words_within(&indexes, low, excess), mask(&|lane| indexes[lane].wrapping_sub(low) <= excess));
        for (byte, vector) in simd.look_up(&table, &indexes, count).into_iter().enumerate() {
            let wanted = indexes[..count].iter().map(|&index| table[usize::from(index)].to_le_bytes()[byte]);
            assert_eq!(bytes_of(vector)[..count], wanted.collect::<Vec<_>>());
        }
        let kept = simd.keep_first(x, count);
        assert_eq!(bytes_of(kept), [&a[..count], &vec![0; S::WIDTH - count]].concat());

        let mut rows = noise.bytes([2, 5, 240, 240][round / 64 % 4]);
        rows[round % 61] = 0;
        let entry = |lane: usize| sparse[usize::from(rows[lane]) * usize::from(STRIDE) + usize::from(b[lane])];
        let union = simd.union_of(&sparse, simd.keep_first(simd.load(&rows), count), y, count);
        assert_eq!(union, (0..count).fold(0, |union, lane| union | entry(lane)));

        let (mut set, mut added) = (simd.no_keys(), Vec::new());
        for _ in 0..2 {
            let (keys, flags) = (noise.bytes(255), noise.bytes(160));
            simd.add_keys(&mut set, simd.load(&keys), simd.keep_first(simd.load(&flags), count), count);
            added.extend((0..count).filter(|&lane| flags[lane] >= 0x80).map(|lane| keys[lane]));
        }
        let are_different = added.iter().collect::<HashSet<_>>().len() == added.len();
        assert_eq!(simd.count_keys(&set) as usize == added.len(), are_different);
    }
}

fn computes_bytewise<S: Bytewise>(simd: S) {
    let mut noise = Noise(9);
    let bytes_of = |vector: S::Vector| {
        let mut bytes = vec![0; S::WIDTH];
        simd.store(vector, &mut bytes);
        bytes
    };
    let each = |value: &dyn Fn(usize) -> u8| (0..S::WIDTH).map(value).collect::<Vec<u8>>();
    for round in 0..300 {
        let below = [3, 32, 128, 256][round % 4];
        let [a, b, c] = [(); 3].map(|()| noise.bytes(below));
        let [x, y, z] = [a, b, c].map(|bytes| simd.load(&bytes));
        let flag = |holds: bool| if holds { 255 } else { 0 };
        assert_eq!(bytes_of(simd.or(x, y)), each(&|lane| a[lane] | b[lane]));
        assert_eq!(bytes_of(simd.xor(x, y)), each(&|lane| a[lane] ^ b[lane]));
        assert_eq!(bytes_of(simd.sub(x, y)), each(&|lane| a[lane].wrapping_sub(b[lane])));
        assert_eq!(bytes_of(simd.saturating_add(x, y)), each(&|lane| a[lane].saturating_add(b[lane])));
        assert_eq!(bytes_of(simd.saturating_sub(x, y)), each(&|lane| a[lane].saturating_sub(b[lane])));
        assert_eq!(bytes_of(simd.min(x, y)), each(&|lane| a[lane].min(b[lane])));
        assert_eq!(bytes_of(simd.max(x, y)), each(&|lane| a[lane].max(b[lane])));
        assert_eq!(bytes_of(simd.flag_equal(x, y)), each(&|lane| flag(a[lane] == b[lane])));
        let selected = simd.select(simd.flag_equal(x, y), x, z);
        assert_eq!(bytes_of(selected), each(&|lane| if a[lane] == b[lane] { a[lane] } else { c[lane] }));
        if below <= 32 {
            assert_eq!(bytes_of(simd.times_eight(x)), each(&|lane| a[lane] * 8));
        }
        if below <= 128 {
            assert_eq!(bytes_of(simd.flag_greater(x, y)), each(&|lane| flag(a[lane] > b[lane])));
            let mut shorts = vec![0; S::WIDTH];
            let low_bytes = bytes_of(simd.store_products([x, y, z], &mut shorts));
            for lane in 0..S::WIDTH {
                let wanted = u16::from(a[lane]) * u16::from(b[lane]) + u16::from(c[lane]);
                assert_eq!((shorts[lane], low_bytes[lane]), (wanted, wanted as u8));
            }
        }

        let mut positions = vec![REACH as u32];
        (0..S::WIDTH).for_each(|lane| positions.push(positions[lane] + (noise.next() % (2 * below)) as u32));
        assert_eq!(
            bytes_of(simd.gaps(&positions)),
            each(&|lane| (positions[lane + 1] - positions[lane]).min(255) as u8)
        );
        let count = S::WIDTH - round % (S::WIDTH / 2);
        let reach = positions[count.next_multiple_of(RUN)] as usize + REACH;
        let text: Vec<u8> = (0..reach).map(|_| noise.next() as u8).collect();
        // SAFETY: the text was made to reach that far.
        let edges = unsafe { simd.around(&text, &positions, count) };
        for byte in 0..REACH {
            let (heads, tails) = (bytes_of(edges.heads[byte]), bytes_of(edges.tails[byte]));
            for lane in 0..count {
                assert_eq!(heads[lane], text[positions[lane] as usize + byte]);
                assert_eq!(tails[lane], text[positions[lane + 1] as usize - REACH + byte]);
            }
        }
    }
}

fn keeps_all_its_promises<S: Bytewise>(simd: S) {
    keeps_its_promises(simd);
    keeps_its_promises(simd.widest());
    computes_bytewise(simd);
}

#[test]
fn every_instruction_set_keeps_its_promises() {
    keeps_all_its_promises(Plain);
    keeps_all_its_promises(Baseline);
    #[cfg(target_arch = "x86_64")]
    {
        Avx2::detect().into_iter().for_each(keeps_all_its_promises);
        Avx512::detect().into_iter().for_each(keeps_all_its_promises);
    }
}

#[test]
fn a_union_may_have_rows_in_all_64_lanes() {
    let mut table = empty_table();
    for lane in 0..MAX_WIDTH {
        table[usize::from(STRIDE) + lane] = 1 << lane;
    }
    let (table, columns): (_, [u8; MAX_WIDTH]) = (&table, from_fn(|lane| lane as u8));
    for cpu in crate::Engine::ALL.iter().map(|engine| engine.cpu()) {
        let union = with_simd!(cpu, |simd| {
            let simd = simd.widest();
            simd.union_of(table, simd.splat(1), simd.load(&columns), MAX_WIDTH)
        });
        assert_eq!(union, u64::MAX);
    }
}

#[test]
fn the_baseline_compares_words_and_reads_digits_as_plain_code_does() {
    let (mut noise, simd) = (Noise(8), Baseline);
    for _ in 0..200 {
        let words = from_fn(|_| [0, 1, 256, 0x8000, u16::MAX][noise.next() as usize % 5]);
        assert_eq!(simd.equal_words(&words, words[3]), Plain.equal_words(&words, words[3]));
        let digits = noise.bytes(10);
        let number = digits[..16].iter().fold(0, |number, &digit| number * 10 + u64::from(digit));
        assert_eq!([simd.sixteen_digits(simd.load(&digits)), Plain.sixteen_digits(Plain.load(&digits))], [number; 2]);
    }
}
