#include "go_asm.h"
#include "textflag.h"

// func scan(labels []closedLabel, sig *signature, length, allowance int64) int
TEXT ·scan(SB), NOSPLIT, $0-56
	MOVD labels_base+0(FP), R0
	MOVD labels_len+8(FP), R1
	MOVD $closedLabel__size, R2
	MADD R1, R0, R2, R0
	MOVD sig+24(FP), R2
	VLD1 (R2), [V0.H8, V1.H8]
	MOVD length+32(FP), R8
	MOVD allowance+40(FP), R9

next:
	SUB  $closedLabel__size, R0
	SUBS $1, R1
	BMI  done

	// R2 = the sum over the slots of max(label, sig) - sig. A label begins with its signature.
	VLD1    (R0), [V2.H8, V3.H8]
	VUMAX   V0.H8, V2.H8, V2.H8
	VUMAX   V1.H8, V3.H8, V3.H8
	VSUB    V0.H8, V2.H8, V2.H8
	VSUB    V1.H8, V3.H8, V3.H8
	VADD    V3.H8, V2.H8, V2.H8
	VADDV   V2.H8, V2
	VMOV    V2.H[0], R2

	// Both tests share one branch: go on if either difference is negative.
	MOVD closedLabel_length(R0), R3
	SUB  R2, R9, R2
	SUB  R3, R8, R3
	ORR  R3, R2
	TBNZ $63, R2, next

done:
	MOVD R1, ret+48(FP)
	RET
