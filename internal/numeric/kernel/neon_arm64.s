//go:build !purego

// Four registers hold eight values. neon_arm64.go declares these functions, and their Go twins say what they compute.

#include "textflag.h"

// Instructions that the assembler lacks, on registers given by number.
#define FADD(m, n, d)   WORD $(0x4E60D400 | (m)<<16 | (n)<<5 | (d)) // d = n + m
#define FSUB(m, n, d)   WORD $(0x4EE0D400 | (m)<<16 | (n)<<5 | (d)) // d = n - m
#define FMUL(m, n, d)   WORD $(0x6E60DC00 | (m)<<16 | (n)<<5 | (d)) // d = n m
#define FACGE(m, n, d)  WORD $(0x6E60EC00 | (m)<<16 | (n)<<5 | (d)) // d = |n| >= |m|
#define SMLAL(m, n, d)  WORD $(0x0E608000 | (m)<<16 | (n)<<5 | (d)) // d += n m, from the low four 16-bit lanes
#define SMLAL2(m, n, d) WORD $(0x4E608000 | (m)<<16 | (n)<<5 | (d)) // the same from the high four

// EACH applies one of those to the four registers from n and from d, with one m.
#define EACH(OP, m, n, d) OP(m, n, d); OP(m, n+1, d+1); OP(m, n+2, d+2); OP(m, n+3, d+3)

// PAIRS does so with four registers from m too.
#define PAIRS(OP, m, n, d) OP(m, n, d); OP(m+1, n+1, d+1); OP(m+2, n+2, d+2); OP(m+3, n+3, d+3)

// The assembler has these two by name, but the macros above need them by number.
#define FMLA(m, n, d) WORD $(0x4E60CC00 | (m)<<16 | (n)<<5 | (d)) // d += n m
#define FMLS(m, n, d) WORD $(0x4EE0CC00 | (m)<<16 | (n)<<5 | (d)) // d -= n m

#define AT0  [V0.D2, V1.D2, V2.D2, V3.D2]
#define AT4  [V4.D2, V5.D2, V6.D2, V7.D2]
#define AT8  [V8.D2, V9.D2, V10.D2, V11.D2]
#define AT12 [V12.D2, V13.D2, V14.D2, V15.D2]
#define AT16 [V16.D2, V17.D2, V18.D2, V19.D2]
#define AT20 [V20.D2, V21.D2, V22.D2, V23.D2]

// SPREAD copies a float64 argument into both lanes of a register.
#define SPREAD(argument, register) MOVD argument, R15; VDUP R15, register

// COLUMN sets a register to the address of column cols[k] of a, for a stride in bytes.
#define COLUMN(k, cols, stride, a, register) MOVD (8*k)(cols), register; MADD stride, a, register, register

// NEXT ends a loop over groups, of which the register counts the values left.
#define NEXT(left, label) SUBS $8, left; BGT label

TEXT ·sumNEON(SB), NOSPLIT, $0-24
	MOVD sums+0(FP), R0
	MOVD x+8(FP), R1
	MOVD n+16(FP), R2
	VLD1 (R0), AT0

loop:
	VLD1.P 64(R1), AT4
	PAIRS(FADD, 4, 0, 0)
	NEXT(R2, loop)
	VST1 AT0, (R0)
	RET

TEXT ·dotNEON(SB), NOSPLIT, $0-32
	MOVD sums+0(FP), R0
	MOVD x+8(FP), R1
	MOVD y+16(FP), R2
	MOVD n+24(FP), R3
	VLD1 (R0), AT0

loop:
	VLD1.P 64(R1), AT4
	VLD1.P 64(R2), AT8
	PAIRS(FMLA, 4, 8, 0)
	NEXT(R3, loop)
	VST1 AT0, (R0)
	RET

TEXT ·dotsNEON(SB), NOSPLIT, $0-48
	MOVD sums+0(FP), R0
	MOVD a+8(FP), R1
	MOVD stride+16(FP), R2
	MOVD cols+24(FP), R3
	MOVD r+32(FP), R4
	MOVD n+40(FP), R5
	LSL  $3, R2
	COLUMN(0, R3, R2, R1, R6)
	COLUMN(1, R3, R2, R1, R7)
	COLUMN(2, R3, R2, R1, R8)
	COLUMN(3, R3, R2, R1, R9)
	MOVD R0, R1
	VLD1.P 64(R1), AT0
	VLD1.P 64(R1), AT4
	VLD1.P 64(R1), AT8
	VLD1.P 64(R1), AT12

loop:
	VLD1.P 64(R4), AT16
	VLD1.P 64(R6), AT20
	PAIRS(FMLA, 16, 20, 0)
	VLD1.P 64(R7), AT20
	PAIRS(FMLA, 16, 20, 4)
	VLD1.P 64(R8), AT20
	PAIRS(FMLA, 16, 20, 8)
	VLD1.P 64(R9), AT20
	PAIRS(FMLA, 16, 20, 12)
	NEXT(R5, loop)
	VST1.P AT0, 64(R0)
	VST1.P AT4, 64(R0)
	VST1.P AT8, 64(R0)
	VST1.P AT12, 64(R0)
	RET

TEXT ·axpyNEON(SB), NOSPLIT, $0-32
	SPREAD(a+0(FP), V30.D2)
	MOVD x+8(FP), R0
	MOVD y+16(FP), R1
	MOVD n+24(FP), R2

loop:
	VLD1.P 64(R0), AT4
	VLD1   (R1), AT0
	EACH(FMLA, 30, 4, 0)
	VST1.P AT0, 64(R1)
	NEXT(R2, loop)
	RET

TEXT ·affineNEON(SB), NOSPLIT, $0-40
	MOVD dst+0(FP), R0
	MOVD x+8(FP), R1
	MOVD n+16(FP), R2
	SPREAD(shift+24(FP), V30.D2)
	SPREAD(scale+32(FP), V31.D2)

loop:
	VLD1.P 64(R1), AT0
	EACH(FSUB, 30, 0, 0)
	EACH(FMUL, 31, 0, 0)
	VST1.P AT0, 64(R0)
	NEXT(R2, loop)
	RET

TEXT ·deflateNEON(SB), NOSPLIT, $0-48
	MOVD x+0(FP), R0
	MOVD v+8(FP), R1
	MOVD scales+16(FP), R2
	MOVD n+24(FP), R3
	SPREAD(a+32(FP), V30.D2)
	SPREAD(b+40(FP), V31.D2)

loop:
	VLD1   (R0), AT0
	VLD1.P 64(R1), AT4
	VLD1.P 64(R2), AT8
	EACH(FMLS, 30, 4, 0)
	EACH(FMUL, 31, 8, 8)
	PAIRS(FMUL, 8, 0, 0)
	VST1.P AT0, 64(R0)
	NEXT(R3, loop)
	RET

TEXT ·rotateNEON(SB), NOSPLIT, $0-40
	MOVD x+0(FP), R0
	MOVD y+8(FP), R1
	MOVD n+16(FP), R2
	SPREAD(cos+24(FP), V30.D2)
	SPREAD(sin+32(FP), V31.D2)

loop:
	VLD1   (R0), AT0
	VLD1   (R1), AT4
	EACH(FMUL, 30, 0, 8)
	EACH(FMUL, 30, 4, 12)
	EACH(FMLA, 31, 4, 8)
	EACH(FMLS, 31, 0, 12)
	VST1.P AT8, 64(R0)
	VST1.P AT12, 64(R1)
	NEXT(R2, loop)
	RET

// It keeps four groups of y in registers while all the columns pass, and then single groups.
TEXT ·combineNEON(SB), NOSPLIT, $0-56
	MOVD y+0(FP), R0
	MOVD n+8(FP), R1
	MOVD a+16(FP), R2
	MOVD stride+24(FP), R3
	LSL  $3, R3

rows:
	MOVD cols+32(FP), R4
	MOVD weights+40(FP), R5
	MOVD count+48(FP), R6
	CMP  $32, R1
	BLT  single
	MOVD R0, R7
	VLD1.P 64(R7), AT0
	VLD1.P 64(R7), AT4
	VLD1.P 64(R7), AT8
	VLD1.P 64(R7), AT12

fourOfColumn:
	COLUMN(0, R4, R3, R2, R7)
	VLD1R.P 8(R5), [V30.D2]
	VLD1.P  64(R7), AT16
	EACH(FMLA, 30, 16, 0)
	VLD1.P  64(R7), AT16
	EACH(FMLA, 30, 16, 4)
	VLD1.P  64(R7), AT16
	EACH(FMLA, 30, 16, 8)
	VLD1.P  64(R7), AT16
	EACH(FMLA, 30, 16, 12)
	ADD  $8, R4
	SUBS $1, R6
	BGT  fourOfColumn
	VST1.P AT0, 64(R0)
	VST1.P AT4, 64(R0)
	VST1.P AT8, 64(R0)
	VST1.P AT12, 64(R0)
	ADD  $256, R2
	SUBS $32, R1
	BGT  rows
	RET

single:
	VLD1 (R0), AT0

oneOfColumn:
	COLUMN(0, R4, R3, R2, R7)
	VLD1R.P 8(R5), [V30.D2]
	VLD1    (R7), AT16
	EACH(FMLA, 30, 16, 0)
	ADD     $8, R4
	SUBS    $1, R6
	BGT     oneOfColumn
	VST1.P  AT0, 64(R0)
	ADD     $64, R2
	NEXT(R1, rows)
	RET

TEXT ·belowNEON(SB), NOSPLIT, $0-32
	MOVD x+0(FP), R0
	MOVD n+8(FP), R1
	SPREAD(cut+16(FP), V30.D2)
	MOVD R1, R2

loop:
	VLD1.P 64(R0), AT0
	EACH(FACGE, 30, 0, 0)
	VORR   V1.B16, V0.B16, V0.B16
	VORR   V3.B16, V2.B16, V2.B16
	VORR   V2.B16, V0.B16, V0.B16
	VMOV   V0.D[0], R3
	VMOV   V0.D[1], R4
	ORR    R3, R4
	CBNZ   R4, done
	NEXT(R2, loop)

done:
	SUB  R2, R1
	MOVD R1, ret+24(FP)
	RET

TEXT ·tileNEON(SB), NOSPLIT, $0-56
	MOVD c+0(FP), R0
	MOVD cStride+8(FP), R1
	MOVD panel+16(FP), R2
	MOVD b+24(FP), R3
	MOVD bStride+32(FP), R4
	MOVD cols+40(FP), R5
	MOVD depth+48(FP), R6
	LSL  $3, R1
	LSL  $3, R4
	COLUMN(0, R5, R4, R3, R7)
	COLUMN(1, R5, R4, R3, R8)
	COLUMN(2, R5, R4, R3, R9)
	COLUMN(3, R5, R4, R3, R10)
	MOVD R0, R3
	VLD1.P (R3)(R1), AT0
	VLD1.P (R3)(R1), AT4
	VLD1.P (R3)(R1), AT8
	VLD1.P (R3)(R1), AT12

loop:
	VLD1 (R2), AT16
	ADD  $128, R2 // a row of the panel has 16 values
	VLD1R.P 8(R7), [V20.D2]
	VLD1R.P 8(R8), [V21.D2]
	VLD1R.P 8(R9), [V22.D2]
	VLD1R.P 8(R10), [V23.D2]
	EACH(FMLA, 20, 16, 0)
	EACH(FMLA, 21, 16, 4)
	EACH(FMLA, 22, 16, 8)
	EACH(FMLA, 23, 16, 12)
	SUBS $1, R6
	BGT  loop
	VST1.P AT0, (R0)(R1)
	VST1.P AT4, (R0)(R1)
	VST1.P AT8, (R0)(R1)
	VST1.P AT12, (R0)(R1)
	RET

// A word holds two rows of one column. Loading in pairs puts the first rows of eight columns in one register, and
// the second rows in the next.
TEXT ·sketchNEON(SB), NOSPLIT, $0-32
	MOVD sums+0(FP), R0
	MOVD words+8(FP), R1
	MOVD r+16(FP), R2
	MOVD pairs+24(FP), R3
	VLD1 (R0), AT0

loop:
	VLD2R.P 4(R2), [V30.H8, V31.H8]
	VLD2.P  32(R1), [V4.H8, V5.H8]
	VLD2.P  32(R1), [V6.H8, V7.H8]
	SMLAL(30, 4, 0)
	SMLAL2(30, 4, 1)
	SMLAL(30, 6, 2)
	SMLAL2(30, 6, 3)
	SMLAL(31, 5, 0)
	SMLAL2(31, 5, 1)
	SMLAL(31, 7, 2)
	SMLAL2(31, 7, 3)
	SUBS    $1, R3
	BGT     loop
	VST1    AT0, (R0)
	RET
