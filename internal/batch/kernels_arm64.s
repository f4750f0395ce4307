#include "go_asm.h"
#include "textflag.h"

// Go's assembler has no names for these instructions on pairs of doubles. Each sets register d to n op m.
#define OP(code, n, m, d) WORD $(code | m<<16 | n<<5 | d)
#define ADD2(n, m, d) OP(0x4E60D400, n, m, d)
#define SUB2(n, m, d) OP(0x4EE0D400, n, m, d)
#define MUL2(n, m, d) OP(0x6E60DC00, n, m, d)
#define DIV2(n, m, d) OP(0x6E60FC00, n, m, d)
#define MIN2(n, m, d) OP(0x4EE0F400, n, m, d)
#define MAX2(n, m, d) OP(0x4E60F400, n, m, d)
#define AT_LEAST2(n, m, d) OP(0x6E60E400, n, m, d)

// The numbers of the registers.
#define PX 3
#define PY 4
#define OF_A 5
#define OF_B 6
#define LEAST 7
#define AX 8
#define AY 9
#define BX 10
#define BY 11
#define UX 12
#define UY 13
#define PER_U2 14
#define CX 16
#define CY 17
#define EX 18
#define EY 19
#define PER_E2 20
#define ZERO 28
#define ONE 29
#define LEAST_LENGTH2 30

// DOT and CROSS use register 2.
#define DOT(ax, ay, bx, by, to) MUL2(ax, bx, to); MUL2(ay, by, 2); ADD2(to, 2, to)
#define CROSS(ax, ay, bx, by, to) MUL2(ax, by, to); MUL2(ay, bx, 2); SUB2(to, 2, to)

// LOWER lowers LEAST to toSegment2 of PX, PY. It uses registers 0 to 2.
#define LOWER(ex, ey, perLength2) \
	DOT(PX, PY, ex, ey, 0); \
	MUL2(0, perLength2, 0); \
	MAX2(0, ZERO, 0);       \
	MIN2(0, ONE, 0);        \
	MUL2(0, ey, 1);         \
	MUL2(0, ex, 0);         \
	SUB2(PX, 0, 0);         \
	SUB2(PY, 1, 1);         \
	DOT(0, 1, 0, 1, 0);     \
	MIN2(LEAST, 0, LEAST)

#define SPLAT(bits, to) MOVD $bits, R5; VDUP R5, to.D2

// func toSides(groups []group, sides []side, distances []values)
TEXT ·toSides(SB), NOSPLIT, $0-72
	MOVD groups_base+0(FP), R0
	MOVD groups_len+8(FP), R1
	MOVD distances_base+48(FP), R2
	LSL  $1, R1                      // a register holds half a group
	SPLAT(0, V28)
	SPLAT(0x3ff0000000000000, V29) // 1
	SPLAT(0x01a56e1fc2f8f359, V30) // leastLength2

nextHalf:
	CBZ   R1, done
	FMOVQ group_ax(R0), F8
	FMOVQ group_ay(R0), F9
	FMOVQ group_bx(R0), F10
	FMOVQ group_by(R0), F11
	SUB2(BX, AX, UX)
	SUB2(BY, AY, UY)
	DOT(UX, UY, UX, UY, 0)
	MAX2(0, LEAST_LENGTH2, 0)
	DIV2(ONE, 0, PER_U2)
	SPLAT(0x7ff0000000000000, V7) // LEAST is +Inf
	MOVD  sides_base+24(FP), R3
	MOVD  sides_len+32(FP), R4

nextSide:
	VLD4R.P 32(R3), [V16.D2, V17.D2, V18.D2, V19.D2]
	VLD1R.P 8(R3), [V20.D2]

	SUB2(BX, CX, PX)
	SUB2(BY, CY, PY)
	LOWER(EX, EY, PER_E2)
	CROSS(EX, EY, PX, PY, OF_B)

	SUB2(AX, CX, PX)
	SUB2(AY, CY, PY)
	LOWER(EX, EY, PER_E2)
	CROSS(EX, EY, PX, PY, OF_A)

	// The distance is 0 where they cross.
	CROSS(PX, PY, UX, UY, 0)
	SUB2(OF_A, OF_B, 1)
	ADD2(0, 1, 1)
	MUL2(0, 1, 0)
	MUL2(OF_A, OF_B, 1)
	MAX2(0, 1, 0)
	AT_LEAST2(0, ZERO, 0)
	VAND V0.B16, V7.B16, V7.B16

	// The corner, as seen from the first end.
	SUB2(CX, AX, PX)
	SUB2(CY, AY, PY)
	LOWER(UX, UY, PER_U2)

	SUB  $1, R4
	CBNZ R4, nextSide

	VST1.P [V7.D2], 16(R2)
	ADD    $16, R0
	SUB    $1, R1
	TBNZ   $0, R1, nextHalf
	ADD    $(group__size-32), R0
	B      nextHalf

done:
	RET

// func within(distances []values, limits []float64, counts []ranks)
TEXT ·within(SB), NOSPLIT, $0-72
	MOVD distances_base+0(FP), R0
	MOVD distances_len+8(FP), R1
	MOVD counts_base+48(FP), R2

nextGroup:
	CBZ    R1, done
	VLD1.P 32(R0), [V0.D2, V1.D2]
	VEOR   V2.B16, V2.B16, V2.B16
	VEOR   V3.B16, V3.B16, V3.B16
	MOVD   limits_base+24(FP), R3
	MOVD   limits_len+32(FP), R4

nextLimit:
	VLD1R.P 8(R3), [V4.D2]
	AT_LEAST2(4, 0, 5)     // which gives -1
	AT_LEAST2(4, 1, 6)
	VSUB    V5.D2, V2.D2, V2.D2
	VSUB    V6.D2, V3.D2, V3.D2
	SUB     $1, R4
	CBNZ    R4, nextLimit

	VST1.P [V2.D2, V3.D2], 32(R2)
	SUB    $1, R1
	B      nextGroup

done:
	RET
