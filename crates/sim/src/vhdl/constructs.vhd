-- What the constructs of constructs.txt may call.
library ieee;
use ieee.std_logic_1164.all;

package helpers is
  subtype byte is std_logic_vector(7 downto 0);
  subtype nibble is std_logic_vector(3 downto 0);
  -- A vector as a number without a sign, and with one.
  function nat (v : std_logic_vector) return natural;
  function int (v : std_logic_vector) return integer;
  -- A value in the low bits of a byte. Only an integer has its sign extended.
  function show (v : std_logic_vector) return byte;
  function show (v : ieee.numeric_std.unsigned) return byte;
  function show (v : ieee.numeric_std.signed) return byte;
  function show (v : std_logic) return byte;
  function show (v : boolean) return byte;
  function show (v : integer) return byte;
end;

package body helpers is
  use ieee.numeric_std.all;
  function nat (v : std_logic_vector) return natural is begin return to_integer(unsigned(v)); end;
  function int (v : std_logic_vector) return integer is begin return to_integer(signed(v)); end;
  function show (v : std_logic_vector) return byte is begin return byte(resize(unsigned(v), 8)); end;
  function show (v : unsigned) return byte is begin return show(std_logic_vector(v)); end;
  function show (v : signed) return byte is begin return show(std_logic_vector(v)); end;
  function show (v : std_logic) return byte is begin return "0000000" & v; end;
  function show (v : boolean) return byte is begin if v then return x"01"; end if; return x"00"; end;
  function show (v : integer) return byte is begin return byte(to_signed(v, 8)); end;
end;
