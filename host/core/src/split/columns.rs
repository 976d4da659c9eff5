//! The memory that the splitters write: six columns with one length, so that vector code can fill many
//! rows at a time and a reader pays for one bounds check, not six.

#![allow(unsafe_code)]

use std::marker::PhantomData;
use std::slice;

use bytemuck::Pod;

use crate::level::Level;
use crate::simd::MAX_WIDTH;

/// Vectors are written from this row on, so it begins a cache line in every column.
pub(super) const ALIGNED_ROW: usize = 3;

/// `words` have `room` rows, which is at least `len`. The others have `MAX_WIDTH` more, so that a whole vector can
/// be read from any row on.
#[derive(Clone)]
pub(super) struct Columns {
    words: [Column<u32>; 3],
    short_tags: Column<u16>,
    tokens: Column<u8>,
    levels: Column<u8>,
    room: usize,
    len: usize,
}

#[derive(Clone, Copy)]
#[repr(C, align(64))]
struct Line([u8; 64]);

#[derive(Clone, Default)]
struct Column<T>(Vec<Line>, PhantomData<T>);

impl<T: Pod> Column<T> {
    /// The bytes before row 0.
    const LEAD: usize = size_of::<Line>() - ALIGNED_ROW * size_of::<T>();

    fn resize(&mut self, rows: usize) {
        self.0.resize((Self::LEAD + rows * size_of::<T>()).div_ceil(size_of::<Line>()), Line([0; _]));
    }

    #[inline(always)]
    fn as_ptr(&self) -> *const T {
        self.0.as_ptr().wrapping_byte_add(Self::LEAD).cast()
    }

    #[inline(always)]
    fn as_mut_ptr(&mut self) -> *mut T {
        self.0.as_mut_ptr().wrapping_byte_add(Self::LEAD).cast()
    }
}

/// The rows in use.
pub(super) struct Rows<'a> {
    pub(super) tags: &'a [u32],
    pub(super) starts: &'a [u32],
    /// The position of each value's SOH.
    pub(super) ends: &'a [u32],
    /// Each tag, or 65,535 if it is larger.
    pub(super) short_tags: &'a [u16],
    pub(super) tokens: &'a [u8],
    pub(super) levels: &'a [Level],
}

pub(super) struct RowsMut<'a> {
    pub(super) tags: &'a mut [u32],
    pub(super) starts: &'a mut [u32],
    pub(super) ends: &'a mut [u32],
    pub(super) short_tags: &'a mut [u16],
    pub(super) tokens: &'a mut [u8],
    pub(super) levels: &'a mut [Level],
}

/// The narrow columns from one row on. Rows past the last hold whatever was once written there.
pub(crate) struct Window<'a> {
    pub(crate) short_tags: &'a [u16; MAX_WIDTH],
    pub(crate) tokens: &'a [u8; MAX_WIDTH],
    pub(crate) levels: &'a [u8; MAX_WIDTH],
}

impl Columns {
    pub(super) const ROW_BYTES: usize = 3 * size_of::<u32>() + size_of::<u16>() + 2;

    pub(super) fn with_room(rows: usize) -> Self {
        let mut columns = Columns {
            words: Default::default(),
            short_tags: Column::default(),
            tokens: Column::default(),
            levels: Column::default(),
            room: 0,
            len: 0,
        };
        columns.grow(rows);
        columns
    }

    #[inline(always)]
    pub(super) fn len(&self) -> usize {
        self.len
    }

    #[inline(always)]
    pub(super) fn room(&self) -> usize {
        self.room
    }

    #[inline(always)]
    pub(super) fn reserve(&mut self, rows: usize) {
        if rows > self.room() {
            self.grow(rows);
        }
    }

    #[cold]
    fn grow(&mut self, rows: usize) {
        let rows = rows.max(self.room() / 2 * 3);
        self.short_tags.resize(rows + MAX_WIDTH);
        self.tokens.resize(rows + MAX_WIDTH);
        self.levels.resize(rows + MAX_WIDTH);
        for column in &mut self.words {
            column.resize(rows);
        }
        self.room = rows;
    }

    /// Rows that come into use keep what was last written there.
    #[inline(always)]
    pub(super) fn set_len(&mut self, len: usize) {
        self.reserve(len);
        self.len = len;
    }

    #[inline(always)]
    pub(super) fn rows(&self) -> Rows<'_> {
        let [tags, starts, ends] = &self.words;
        // SAFETY: no column is shorter than `len`, and a `Level` is any byte.
        unsafe {
            Rows {
                tags: slice::from_raw_parts(tags.as_ptr(), self.len),
                starts: slice::from_raw_parts(starts.as_ptr(), self.len),
                ends: slice::from_raw_parts(ends.as_ptr(), self.len),
                short_tags: slice::from_raw_parts(self.short_tags.as_ptr(), self.len),
                tokens: slice::from_raw_parts(self.tokens.as_ptr(), self.len),
                levels: slice::from_raw_parts(self.levels.as_ptr().cast(), self.len),
            }
        }
    }

    /// The rows after those in use. Panics if there is no room for so many.
    #[inline(always)]
    pub(super) fn spare_rows(&mut self, count: usize) -> RowsMut<'_> {
        assert!(count <= self.room() - self.len);
        // SAFETY: as just checked.
        unsafe { self.some_rows(self.len, count) }
    }

    #[inline(always)]
    pub(super) fn rows_mut(&mut self) -> RowsMut<'_> {
        // SAFETY: no column is shorter than `len`.
        unsafe { self.some_rows(0, self.len) }
    }

    /// # Safety
    ///
    /// `first + count` must be at most [`room`](Self::room).
    #[inline(always)]
    unsafe fn some_rows(&mut self, first: usize, count: usize) -> RowsMut<'_> {
        let [tags, starts, ends] = &mut self.words;
        // SAFETY: the caller vouches for the room.
        unsafe {
            RowsMut {
                tags: slice::from_raw_parts_mut(tags.as_mut_ptr().add(first), count),
                starts: slice::from_raw_parts_mut(starts.as_mut_ptr().add(first), count),
                ends: slice::from_raw_parts_mut(ends.as_mut_ptr().add(first), count),
                short_tags: slice::from_raw_parts_mut(self.short_tags.as_mut_ptr().add(first), count),
                tokens: slice::from_raw_parts_mut(self.tokens.as_mut_ptr().add(first), count),
                levels: slice::from_raw_parts_mut(self.levels.as_mut_ptr().add(first).cast(), count),
            }
        }
    }

    #[inline(always)]
    pub(super) fn window(&self, row: usize) -> Window<'_> {
        assert!(row < self.len);
        // SAFETY: these columns go on for `MAX_WIDTH` rows past `len`.
        unsafe {
            Window {
                short_tags: &*self.short_tags.as_ptr().add(row).cast(),
                tokens: &*self.tokens.as_ptr().add(row).cast(),
                levels: &*self.levels.as_ptr().add(row).cast(),
            }
        }
    }

    /// The levels of a [`window`](Self::window), to write.
    #[inline(always)]
    pub(super) fn levels_mut(&mut self, row: usize) -> &mut [u8; MAX_WIDTH] {
        assert!(row < self.len);
        // SAFETY: as in `window`.
        unsafe { &mut *self.levels.as_mut_ptr().add(row).cast() }
    }

    #[cfg(target_arch = "x86_64")]
    #[inline(always)]
    pub(super) fn cursor(&mut self) -> Cursor {
        let [tags, starts, ends] = &mut self.words;
        Cursor {
            words: [tags.as_mut_ptr(), starts.as_mut_ptr(), ends.as_mut_ptr()],
            short_tags: self.short_tags.as_mut_ptr(),
            tokens: self.tokens.as_mut_ptr(),
        }
    }
}

/// The addresses of some [`Columns`], until those are next used. They fit in registers, where the compiler
/// would load each again after every store.
#[cfg(target_arch = "x86_64")]
#[derive(Clone, Copy)]
pub(super) struct Cursor {
    words: [*mut u32; 3],
    short_tags: *mut u16,
    tokens: *mut u8,
}

#[cfg(target_arch = "x86_64")]
impl Cursor {
    /// Writes tags, starts and ends, and as many short tags and tokens.
    ///
    /// # Safety
    ///
    /// The columns must have room for `size_of::<T>()` rows from `row` on.
    #[inline(always)]
    pub(super) unsafe fn store<W: Copy, S: Copy, T: Copy>(self, row: usize, words: [W; 3], short_tags: S, tokens: T) {
        const { assert!(size_of::<W>() == 4 * size_of::<T>() && size_of::<S>() == 2 * size_of::<T>()) };
        // SAFETY: the caller vouches for the room.
        unsafe {
            self.short_tags.add(row).cast::<S>().write_unaligned(short_tags);
            self.tokens.add(row).cast::<T>().write_unaligned(tokens);
            for (column, words) in self.words.into_iter().zip(words) {
                column.add(row).cast::<W>().write_unaligned(words);
            }
        }
    }
}
