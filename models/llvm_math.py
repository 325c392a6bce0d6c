"""exp and ln for whole vectors, in LLVM's language. The system's own take one number at a time."""

import math
import struct

LN2_HIGH, LN2_LOW = 0.693147180369123816490, 1.90821492927058770002e-10  # ln 2, split to keep digits


def literal(value: float, lanes: int) -> str:
    bits = struct.unpack("<Q", struct.pack("<d", value))[0]
    return "<" + ", ".join([f"double 0x{bits:016X}"] * lanes) + ">"


def definitions(lanes: int) -> str:
    real, whole, flag = (f"<{lanes} x {kind}>" for kind in ("double", "i64", "i1"))

    def c(value: float) -> str:
        return literal(value, lanes)

    def i(value: int) -> str:
        return "<" + ", ".join([f"i64 {value}"] * lanes) + ">"

    def polynomial(x: str, coefficients: list[float]) -> str:
        """Estrin's scheme, which pairs terms up so that few operations wait on another. It gives %p0."""
        lines, terms = [], [c(coefficient) for coefficient in coefficients]
        while len(terms) > 1:
            size, pairs = len(terms), []
            for k in range(0, size - 1, 2):
                pairs.append("%p0" if size == 2 else f"%p{size}_{k}")
                lines.append(f"%m{size}_{k} = fmul contract {real} {terms[k + 1]}, {x}")
                lines.append(f"{pairs[-1]} = fadd contract {real} %m{size}_{k}, {terms[k]}")
            lines.append(f"%x{size} = fmul {real} {x}, {x}")
            terms, x = pairs + terms[2 * len(pairs) :], f"%x{size}"
        return "\n".join(lines)

    rounder = 1.5 * 2.0**52  # adding it leaves the nearest whole number in the low bits
    return f"""
; exp(x) = 2^k exp(r), with k the whole number nearest x / ln 2.
define internal {real} @vector_exp({real} %x) alwaysinline {{
%scaled = fmul contract {real} %x, {c(1 / math.log(2))}
%shifted = fadd contract {real} %scaled, {c(rounder)}
%k = fsub {real} %shifted, {c(rounder)}
%high = fmul contract {real} %k, {c(LN2_HIGH)}
%rough = fsub contract {real} %x, %high
%low = fmul contract {real} %k, {c(LN2_LOW)}
%r = fsub contract {real} %rough, %low
{polynomial("%r", [1 / math.factorial(k) for k in range(13)])}
%bits = bitcast {real} %shifted to {whole}
%biased = add {whole} %bits, {i(1023)}
%exponent = shl {whole} %biased, {i(52)}
%two_to_k = bitcast {whole} %exponent to {real}
%value = fmul {real} %p0, %two_to_k
%tiny = fcmp olt {real} %x, {c(-708.0)}
%huge = fcmp ogt {real} %x, {c(709.0)}
%floored = select {flag} %tiny, {real} {c(0.0)}, {real} %value
%result = select {flag} %huge, {real} {c(math.inf)}, {real} %floored
ret {real} %result
}}

; ln(2^k m) = k ln 2 + 2 artanh(s), with m between 0.71 and 1.41 and s = (m - 1) / (m + 1).
define internal {real} @vector_log({real} %x) alwaysinline {{
%bits = bitcast {real} %x to {whole}
%moved = add {whole} %bits, {i(0x3FF0000000000000 - 0x3FE6A09E667F3BCD)}
%biased = lshr {whole} %moved, {i(52)}
%k_bits = or {whole} %biased, {i(0x4330000000000000)}
%k_shifted = bitcast {whole} %k_bits to {real}
%k = fsub {real} %k_shifted, {c(2.0**52 + 1023)}
%fraction = and {whole} %moved, {i(2**52 - 1)}
%m_bits = add {whole} %fraction, {i(0x3FE6A09E667F3BCD)}
%m = bitcast {whole} %m_bits to {real}
%above = fsub {real} %m, {c(1.0)}
%below = fadd {real} %m, {c(1.0)}
%s = fdiv {real} %above, %below
%square = fmul {real} %s, %s
{polynomial("%square", [2 / (2 * k + 1) for k in range(10)])}
%ln_m = fmul contract {real} %s, %p0
%ln_2k = fmul contract {real} %k, {c(math.log(2))}
%value = fadd contract {real} %ln_m, %ln_2k
%positive = fcmp ogt {real} %x, {c(0.0)}
%zero = fcmp oeq {real} %x, {c(0.0)}
%finite = fcmp olt {real} %x, {c(math.inf)}
%edge = select {flag} %zero, {real} {c(-math.inf)}, {real} {c(math.nan)}
%usual = select {flag} %finite, {real} %value, {real} %x
%result = select {flag} %positive, {real} %usual, {real} %edge
ret {real} %result
}}
"""
