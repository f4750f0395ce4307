#include "go_asm.h"
#include "textflag.h"

#define ZERO Y15
#define ONE Y14
#define LEAST Y13
#define UX Y12
#define UY Y11
#define PER_U2 Y10
#define EX Y9
#define EY Y8
#define PER_E2 Y7
#define OF_A Y6
#define OF_B Y5
#define PX Y4
#define PY Y3

// DOT and CROSS use Y2.
#define DOT(ax, ay, bx, by, to) \
	VMULPD bx, ax, to; \
	VMULPD by, ay, Y2; \
	VADDPD Y2, to, to

#define CROSS(ax, ay, bx, by, to) \
	VMULPD by, ax, to; \
	VMULPD bx, ay, Y2; \
	VSUBPD Y2, to, to

// LOWER lowers LEAST to toSegment2 of PX, PY. It uses Y0 to Y2.
#define LOWER(ex, ey, perLength2) \
	DOT(PX, PY, ex, ey, Y0);   \
	VMULPD perLength2, Y0, Y0; \
	VMAXPD ZERO, Y0, Y0;       \
	VMINPD ONE, Y0, Y0;        \
	VMULPD ey, Y0, Y1;         \
	VMULPD ex, Y0, Y0;         \
	VSUBPD Y0, PX, Y0;         \
	VSUBPD Y1, PY, Y1;         \
	DOT(Y0, Y1, Y0, Y1, Y0);   \
	VMINPD Y0, LEAST, LEAST

// FROM_CORNER sets PX, PY to one end of each segment, as seen from the side's corner.
#define FROM_CORNER(x, y) \
	VBROADCASTSD side_cx(BX), Y0; \
	VBROADCASTSD side_cy(BX), Y1; \
	VMOVUPD      x(SI), PX;       \
	VMOVUPD      y(SI), PY;       \
	VSUBPD       Y0, PX, PX;      \
	VSUBPD       Y1, PY, PY

DATA numbers<>+0(SB)/8, $1.0
DATA numbers<>+8(SB)/8, $1e-300 // leastLength2
DATA numbers<>+16(SB)/8, $0x7ff0000000000000 // +Inf
GLOBL numbers<>(SB), RODATA|NOPTR, $24

// func toSidesAVX2(groups []group, sides []side, distances []values)
TEXT ·toSidesAVX2(SB), NOSPLIT, $0-72
	MOVQ         groups_base+0(FP), SI
	MOVQ         groups_len+8(FP), CX
	MOVQ         distances_base+48(FP), DI
	VXORPD       ZERO, ZERO, ZERO
	VBROADCASTSD numbers<>+0(SB), ONE

nextGroup:
	DECQ         CX
	JS           done
	VMOVUPD      group_bx(SI), UX
	VMOVUPD      group_by(SI), UY
	VSUBPD       group_ax(SI), UX, UX
	VSUBPD       group_ay(SI), UY, UY
	DOT(UX, UY, UX, UY, Y0)
	VBROADCASTSD numbers<>+8(SB), Y1
	VMAXPD       Y1, Y0, Y0
	VDIVPD       Y0, ONE, PER_U2
	VBROADCASTSD numbers<>+16(SB), LEAST
	MOVQ         sides_base+24(FP), BX
	MOVQ         sides_len+32(FP), DX

nextSide:
	VBROADCASTSD side_ex(BX), EX
	VBROADCASTSD side_ey(BX), EY
	VBROADCASTSD side_perLength2(BX), PER_E2

	FROM_CORNER(group_bx, group_by)
	LOWER(EX, EY, PER_E2)
	CROSS(EX, EY, PX, PY, OF_B)

	FROM_CORNER(group_ax, group_ay)
	LOWER(EX, EY, PER_E2)
	CROSS(EX, EY, PX, PY, OF_A)

	// The distance is 0 where they cross.
	CROSS(PX, PY, UX, UY, Y0)
	VSUBPD OF_B, OF_A, Y1
	VADDPD Y1, Y0, Y1
	VMULPD Y1, Y0, Y0
	VMULPD OF_B, OF_A, Y1
	VMAXPD Y1, Y0, Y0
	VCMPPD $1, ZERO, Y0, Y0 // less than
	VANDNPD LEAST, Y0, LEAST

	// The corner, as seen from the first end.
	VSUBPD PX, ZERO, PX
	VSUBPD PY, ZERO, PY
	LOWER(UX, UY, PER_U2)

	ADDQ $side__size, BX
	DECQ DX
	JNZ  nextSide

	VMOVUPD LEAST, (DI)
	ADDQ    $32, DI
	ADDQ    $group__size, SI
	JMP     nextGroup

done:
	VZEROUPPER
	RET

// func withinAVX2(distances []values, limits []float64, counts []ranks)
TEXT ·withinAVX2(SB), NOSPLIT, $0-72
	MOVQ distances_base+0(FP), SI
	MOVQ distances_len+8(FP), CX
	MOVQ limits_base+24(FP), BX
	MOVQ counts_base+48(FP), DI

nextGroup:
	DECQ    CX
	JS      done
	VMOVUPD (SI), Y0
	VPXOR   Y1, Y1, Y1
	MOVQ    limits_len+32(FP), DX

nextLimit:
	VBROADCASTSD -8(BX)(DX*8), Y2
	VCMPPD       $2, Y2, Y0, Y2   // less or equal, which gives -1
	VPSUBQ       Y2, Y1, Y1
	DECQ         DX
	JNZ          nextLimit

	VMOVDQU Y1, (DI)
	ADDQ    $32, DI
	ADDQ    $32, SI
	JMP     nextGroup

done:
	VZEROUPPER
	RET
