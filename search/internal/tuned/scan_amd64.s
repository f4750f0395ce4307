#include "go_asm.h"
#include "textflag.h"

// func scanAVX2(labels []closedLabel, sig *signature, length, allowance int64) int
TEXT ·scanAVX2(SB), NOSPLIT, $0-56
	MOVQ    labels_len+8(FP), CX
	IMUL3Q  $closedLabel__size, CX, SI
	ADDQ    labels_base+0(FP), SI
	MOVQ    sig+24(FP), AX
	VMOVDQU (AX), Y0
	MOVQ    length+32(FP), R8
	MOVQ    allowance+40(FP), R9
	MOVQ    $0x0001000100010001, R10

next:
	SUBQ $closedLabel__size, SI
	DECQ CX
	JS   done

	// AX = the sum over the slots of max(0, label - sig).
	VMOVDQU      closedLabel_signature(SI), Y1
	VPSUBUSW     Y0, Y1, Y1
	VEXTRACTI128 $1, Y1, X2
	VPADDW       X2, X1, X1
	VPUNPCKHQDQ  X1, X1, X2
	VPADDW       X2, X1, X1
	VMOVQ        X1, AX
	IMULQ        R10, AX
	SHRQ         $48, AX

	// Both tests share one branch: go on if either difference is negative.
	MOVQ R9, BX
	SUBQ AX, BX
	MOVQ R8, DX
	SUBQ closedLabel_length(SI), DX
	ORQ  DX, BX
	JS   next

done:
	VZEROUPPER
	MOVQ CX, ret+48(FP)
	RET
