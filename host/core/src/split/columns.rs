//! The memory that the splitter writes: six columns with one length, so that vector code can fill many
//! rows at a time and a reader pays for one bounds check, not six.
//!
//! ```text
//! message      .. | 4 4 = 1 . 5 | 2 0 0 0 0 1 = A |
//! position       90            97               106
//! short tag         44            65535
//! long tag                        200001               only where the short tag is 65,535
//! offset            4             8                    from the end of the row before to the value
//! end               97            106
//! ```

#![allow(unsafe_code)]

use std::marker::PhantomData;
use std::ops::Range;
use std::slice;

use bytemuck::Pod;

use crate::level::Level;
use crate::simd::MAX_WIDTH;

/// Vectors are written from this row on, so it begins a cache line in every column.
pub(super) const ALIGNED_ROW: usize = 3;

/// `room` is at least `len`. Each column has [`MAX_WIDTH`] rows more, so that a whole vector fits from any row on.
#[derive(Clone)]
pub(super) struct Columns {
    short_tags: Column<u16>,
    long_tags: Column<u32>,
    offsets: Column<u8>,
    ends: Column<u32>,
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

    fn make_room(&mut self, rows: usize) {
        let bytes = Self::LEAD + (rows + MAX_WIDTH) * size_of::<T>();
        self.0.resize(bytes.div_ceil(size_of::<Line>()), Line([0; _]));
    }

    #[inline(always)]
    fn at(&self, row: usize) -> *const T {
        self.0.as_ptr().wrapping_byte_add(Self::LEAD).cast::<T>().wrapping_add(row)
    }

    #[inline(always)]
    fn at_mut(&mut self, row: usize) -> *mut T {
        self.0.as_mut_ptr().wrapping_byte_add(Self::LEAD).cast::<T>().wrapping_add(row)
    }
}

/// The rows in use.
pub(super) struct Rows<'a> {
    pub(super) short_tags: &'a [u16],
    pub(super) long_tags: &'a [u32],
    /// The end of the row before each.
    pub(super) befores: &'a [u32],
    pub(super) offsets: &'a [u8],
    pub(super) ends: &'a [u32],
    pub(super) tokens: &'a [u8],
    pub(super) levels: &'a [Level],
}

pub(super) struct RowsMut<'a> {
    pub(super) short_tags: &'a mut [u16],
    pub(super) long_tags: &'a mut [u32],
    pub(super) offsets: &'a mut [u8],
    pub(super) ends: &'a mut [u32],
    pub(super) tokens: &'a mut [u8],
    pub(super) levels: &'a mut [Level],
}

/// Some columns from one row on. Rows past the last hold whatever was once written there.
pub(crate) struct Window<'a> {
    pub(crate) short_tags: &'a [u16; MAX_WIDTH],
    pub(crate) tokens: &'a [u8; MAX_WIDTH],
    pub(crate) levels: &'a [u8; MAX_WIDTH],
    offsets: &'a [u8; MAX_WIDTH],
    /// From the row before on.
    ends: &'a [u32; MAX_WIDTH + 1],
}

impl Window<'_> {
    /// As [`Fields::span`](super::Fields::span).
    #[inline(always)]
    pub(crate) fn span(&self, lane: usize) -> Range<usize> {
        self.ends[lane].wrapping_add(self.offsets[lane].into()) as usize..self.ends[lane + 1] as usize
    }
}

impl Columns {
    pub(super) const ROW_BYTES: usize = 2 * size_of::<u32>() + size_of::<u16>() + 3;

    pub(super) fn with_room(rows: usize) -> Self {
        let mut columns = Columns {
            short_tags: Column::default(),
            long_tags: Column::default(),
            offsets: Column::default(),
            ends: Column::default(),
            tokens: Column::default(),
            levels: Column::default(),
            room: 0,
            len: 0,
        };
        columns.grow(rows);
        // The row before the first ends at -1, so that no row needs a rule of its own.
        // SAFETY: the column has some rows before its first.
        unsafe { *columns.ends.at_mut(0).sub(1) = u32::MAX };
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

    #[cold]
    fn grow(&mut self, rows: usize) {
        let rows = rows.max(self.room / 2 * 3);
        self.short_tags.make_room(rows);
        self.long_tags.make_room(rows);
        self.offsets.make_room(rows);
        self.ends.make_room(rows);
        self.tokens.make_room(rows);
        self.levels.make_room(rows);
        self.room = rows;
    }

    /// Rows that come into use keep what was last written there.
    #[inline(always)]
    pub(super) fn set_len(&mut self, len: usize) {
        if len > self.room {
            self.grow(len);
        }
        self.len = len;
    }

    #[inline(always)]
    pub(super) fn rows(&self) -> Rows<'_> {
        // SAFETY: no column is shorter than `len`, each has some rows before its first, and a `Level` is any byte.
        unsafe {
            Rows {
                short_tags: slice::from_raw_parts(self.short_tags.at(0), self.len),
                long_tags: slice::from_raw_parts(self.long_tags.at(0), self.len),
                befores: slice::from_raw_parts(self.ends.at(0).sub(1), self.len),
                offsets: slice::from_raw_parts(self.offsets.at(0), self.len),
                ends: slice::from_raw_parts(self.ends.at(0), self.len),
                tokens: slice::from_raw_parts(self.tokens.at(0), self.len),
                levels: slice::from_raw_parts(self.levels.at(0).cast(), self.len),
            }
        }
    }

    #[inline(always)]
    pub(super) fn rows_mut(&mut self) -> RowsMut<'_> {
        // SAFETY: no column is shorter than `len`.
        unsafe { self.cursor().rows(0, self.len) }
    }

    #[inline(always)]
    pub(super) fn window(&self, row: usize) -> Window<'_> {
        assert!(row < self.len);
        // SAFETY: the columns go on for `MAX_WIDTH` rows past `len`, and have some before their first.
        unsafe {
            Window {
                short_tags: &*self.short_tags.at(row).cast(),
                tokens: &*self.tokens.at(row).cast(),
                levels: &*self.levels.at(row).cast(),
                offsets: &*self.offsets.at(row).cast(),
                ends: &*self.ends.at(row).sub(1).cast(),
            }
        }
    }

    /// [`MAX_WIDTH`] rows from this one on, to write.
    #[inline(always)]
    pub(super) fn window_mut(&mut self, row: usize) -> RowsMut<'_> {
        assert!(row < self.len);
        // SAFETY: as in `window`.
        unsafe { self.cursor().rows(row, MAX_WIDTH) }
    }

    /// The levels of a [`window`](Self::window), to write.
    #[inline(always)]
    pub(super) fn levels_mut(&mut self, row: usize) -> &mut [u8; MAX_WIDTH] {
        assert!(row < self.len);
        // SAFETY: as in `window`.
        unsafe { &mut *self.levels.at_mut(row).cast() }
    }

    #[inline(always)]
    pub(super) fn cursor(&mut self) -> Cursor {
        Cursor {
            short_tags: self.short_tags.at_mut(0),
            long_tags: self.long_tags.at_mut(0),
            offsets: self.offsets.at_mut(0),
            ends: self.ends.at_mut(0),
            tokens: self.tokens.at_mut(0),
            levels: self.levels.at_mut(0),
        }
    }
}

/// The addresses of some [`Columns`], until those are next used. They fit in registers, where the compiler
/// would load each again after every store.
#[derive(Clone, Copy)]
pub(super) struct Cursor {
    short_tags: *mut u16,
    long_tags: *mut u32,
    offsets: *mut u8,
    ends: *mut u32,
    tokens: *mut u8,
    levels: *mut u8,
}

impl Cursor {
    /// # Safety
    ///
    /// These rows must end no more than [`MAX_WIDTH`] after the last that is in use. Nothing else may use the columns
    /// while they are borrowed.
    #[inline(always)]
    pub(super) unsafe fn rows<'a>(self, first: usize, count: usize) -> RowsMut<'a> {
        // SAFETY: the caller vouches for both, and a `Level` is any byte.
        unsafe {
            RowsMut {
                short_tags: slice::from_raw_parts_mut(self.short_tags.add(first), count),
                long_tags: slice::from_raw_parts_mut(self.long_tags.add(first), count),
                offsets: slice::from_raw_parts_mut(self.offsets.add(first), count),
                ends: slice::from_raw_parts_mut(self.ends.add(first), count),
                tokens: slice::from_raw_parts_mut(self.tokens.add(first), count),
                levels: slice::from_raw_parts_mut(self.levels.add(first).cast(), count),
            }
        }
    }
}

/// Fills a slice with the lanes of a vector of its size.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
pub(super) fn fill<T: Pod, V: Pod>(rows: &mut [T], vector: V) {
    bytemuck::cast_slice_mut(rows).copy_from_slice(bytemuck::bytes_of(&vector));
}
