-- Arithmetic as the IEEE library defines it, made of what GHDL 2.0 synthesizes rightly.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

package lcdcosim_arithmetic is
  -- A length that holds any integer, and any vector of `length`.
  function wide (length : natural) return natural;
  function widened (v : unsigned) return unsigned;
  function widened (v : signed) return signed;
  function resized (v : unsigned; length : natural) return unsigned;
  function resized (v : signed; length : natural) return signed;
  function quotient (l : unsigned; r : natural) return unsigned;
  function quotient (l : signed; r : integer) return signed;
  function quotient (l : natural; r : unsigned) return unsigned;
  function quotient (l : integer; r : signed) return signed;
  -- To the left, or with a negative count to the right.
  function rotated (v : unsigned; count : integer) return unsigned;
  function rotated (v : signed; count : integer) return signed;
  function bits (n : integer; length : natural) return std_logic_vector;
  function as_unsigned (v : std_logic_vector) return unsigned;
  -- Whether an integer holds any value of `v`. If not, `v` holds any integer.
  function is_short (v : unsigned) return boolean;
  function is_short (v : signed) return boolean;
  -- `n - v`, in the length of `v`.
  function difference (n : integer; v : std_logic_vector) return std_logic_vector;
  -- Below 0 if `v` is less than `n` as std_logic_unsigned sees it, 0 if equal, and otherwise above.
  function order (v : std_logic_vector; n : integer) return integer;
end;

package body lcdcosim_arithmetic is
  function wide (length : natural) return natural is
  begin
    if length > 32 then return length; end if;
    return 32;
  end;

  function widened (v : unsigned) return unsigned is
  begin
    return resize(v, wide(v'length));
  end;

  function widened (v : signed) return signed is
  begin
    return resize(v, wide(v'length));
  end;

  function resized (v : unsigned; length : natural) return unsigned is
  begin
    return resize(v, length);
  end;

  function resized (v : signed; length : natural) return signed is
    variable whole : signed(v'length - 1 downto 0);
    variable short : signed(length - 1 downto 0);
  begin
    if length >= v'length or length = 0 then return resize(v, length); end if;
    whole := v;
    short := whole(short'range);
    short(length - 1) := whole(whole'left);
    return short;
  end;

  function quotient (l : unsigned; r : natural) return unsigned is
  begin
    return resize(widened(l) / to_unsigned(r, wide(l'length)), l'length);
  end;

  -- The library gives 0 for any divisor that is too long for `l`.
  function quotient (l : signed; r : integer) return signed is
  begin
    if l'length < 32 then
      if r < -2 ** (l'length - 1) or r >= 2 ** (l'length - 1) then return to_signed(0, l'length); end if;
    end if;
    return l / to_signed(r, l'length);
  end;

  function quotient (l : natural; r : unsigned) return unsigned is
  begin
    return resize(to_unsigned(l, wide(r'length)) / widened(r), r'length);
  end;

  -- The library divides in the fewest bits that hold both operands, where the least value over -1 is itself.
  function quotient (l : integer; r : signed) return signed is
    variable result : signed(r'length - 1 downto 0);
  begin
    result := resized(to_signed(l, wide(r'length)) / widened(r), r'length);
    for power in r'length - 1 to 30 loop
      if l = -2 ** power and r = to_signed(-1, r'length) then result(result'left) := '1'; end if;
    end loop;
    return result;
  end;

  function rotated (v : unsigned; count : integer) return unsigned is
  begin
    if v'length = 0 then return v; end if;
    return shift_left(v, count mod v'length) or shift_right(v, v'length - count mod v'length);
  end;

  function rotated (v : signed; count : integer) return signed is
  begin
    return signed(rotated(unsigned(v), count));
  end;

  function bits (n : integer; length : natural) return std_logic_vector is
    variable all_bits : signed(wide(length) - 1 downto 0);
  begin
    all_bits := to_signed(n, all_bits'length);
    return std_logic_vector(all_bits(length - 1 downto 0));
  end;

  function as_unsigned (v : std_logic_vector) return unsigned is
  begin
    return unsigned(v);
  end;

  function is_short (v : unsigned) return boolean is
  begin
    return v'length < 32;
  end;

  function is_short (v : signed) return boolean is
  begin
    return v'length < 32;
  end;

  function difference (n : integer; v : std_logic_vector) return std_logic_vector is
  begin
    return std_logic_vector(unsigned(bits(n, v'length)) - unsigned(v));
  end;

  function order (v : std_logic_vector; n : integer) return integer is
    variable cut : unsigned(v'length downto 0);
  begin
    cut := unsigned(bits(n, v'length + 1));
    if cut(cut'left) = '1' or cut < unsigned(v) then return 1; end if;
    if cut = unsigned(v) then return 0; end if;
    return -1;
  end;
end;
