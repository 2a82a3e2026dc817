//! A body in each lane of a vector. Loading whole rows and transposing them is several times faster than gathering.

use crate::model::records::Body;
use fearless_simd::prelude::*;

/// The first eight numbers of the bodies: x, y, height, radius, velocity and heading.
#[inline(always)]
pub fn side_by_side<'a, S: Simd>(simd: S, body: impl Fn(usize) -> &'a Body) -> [S::f32s; 8] {
    let row = |lane: usize| &bytemuck::cast_ref::<Body, [[f32; 8]; 2]>(body(lane))[0];
    let mut vectors = [S::f32s::splat(simd, 0.0); 8];
    #[cfg(target_arch = "x86_64")]
    if let Some(avx2) = simd.level().as_avx2()
        && S::f32s::LEN == 8
    {
        let columns = avx2::transposed(avx2, [row(0), row(1), row(2), row(3), row(4), row(5), row(6), row(7)]);
        for (vector, column) in vectors.iter_mut().zip(columns) {
            *vector = S::f32s::from_slice(simd, column.as_slice());
        }
        return vectors;
    }
    for (index, vector) in vectors.iter_mut().enumerate() {
        let first = index * S::f32s::LEN;
        let mut numbers = [0.0; 16];
        if S::f32s::LEN > 8 {
            numbers[..8].copy_from_slice(row(first / 8));
            numbers[8..].copy_from_slice(row(first / 8 + 1));
        } else {
            numbers[..8 - first % 8].copy_from_slice(&row(first / 8)[first % 8..]);
        }
        *vector = S::f32s::from_slice(simd, &numbers[..S::f32s::LEN]);
    }
    for _ in 0..3 {
        let before = vectors;
        for index in 0..4 {
            (vectors[index], vectors[index + 4]) = before[2 * index].deinterleave(before[2 * index + 1]);
        }
    }
    vectors
}

/// AVX2 moves numbers between the halves of a vector slowly. Here the loads do that, and no shuffle leaves its half.
#[cfg(target_arch = "x86_64")]
mod avx2 {
    use fearless_simd::{Avx2, f32x4, f32x8, prelude::*};
    use std::arch::x86_64::{__m256, _mm256_shuffle_ps, _mm256_unpackhi_ps, _mm256_unpacklo_ps};

    #[inline(always)]
    pub fn transposed(avx2: Avx2, rows: [&[f32; 8]; 8]) -> [f32x8<Avx2>; 8] {
        let mut columns = [f32x8::splat(avx2, 0.0); 8];
        for first in [0, 4] {
            let mut halves: [__m256; 4] = [columns[0].into(); 4];
            for (row, both) in halves.iter_mut().enumerate() {
                let lower = f32x4::from_slice(avx2, &rows[row][first..first + 4]);
                *both = lower.combine(f32x4::from_slice(avx2, &rows[row + 4][first..first + 4])).into();
            }
            for (column, vector) in columns[first..].iter_mut().zip(within_halves(avx2, halves)) {
                *column = vector.simd_into(avx2);
            }
        }
        columns
    }

    fearless_simd::kernel!(
        #[inline(always)]
        fn within_halves(avx2: Avx2, rows: [__m256; 4]) -> [__m256; 4] {
            let [a, b, c, d] = rows;
            let (low_ab, low_cd) = (_mm256_unpacklo_ps(a, b), _mm256_unpacklo_ps(c, d));
            let (high_ab, high_cd) = (_mm256_unpackhi_ps(a, b), _mm256_unpackhi_ps(c, d));
            [
                _mm256_shuffle_ps::<0x44>(low_ab, low_cd),
                _mm256_shuffle_ps::<0xee>(low_ab, low_cd),
                _mm256_shuffle_ps::<0x44>(high_ab, high_cd),
                _mm256_shuffle_ps::<0xee>(high_ab, high_cd),
            ]
        }
    );
}
