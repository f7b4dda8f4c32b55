-- An MN838896 in VHDL, with the datasheet's pins, true inouts and a synchronous reset.
library ieee;
use ieee.std_logic_1164.all;

entity mn838896 is
  generic (ALWAYS_DRIVEN : boolean := false);
  port (
    RESET, FY, LD, RL, INV, MODE1, MODE2, MODE3, RSW, PS, TEST1, TEST2 : in std_logic;
    DX, DY, DZ       : in std_logic_vector(5 downto 0);
    STHR, STHL       : inout std_logic;
    YX, YY, YZ       : out std_logic_vector(815 downto 0);
    OUT_EN           : out std_logic_vector(407 downto 0);
    BINARY, GAMMA_ON : out std_logic);
end entity;

architecture rtl of mn838896 is
  signal n, groups, place : natural range 0 to 255;
  signal x, y, z : std_logic_vector(815 downto 0);
  signal start, carry, format, shown, ld_1, ps_1, blank, tail : std_logic;

  function code(pins : std_logic_vector(5 downto 0); invert, two_level : std_logic) return std_logic_vector is
    variable result : std_logic_vector(5 downto 0);
  begin
    for i in result'range loop
      if two_level = '1' then result(i) := pins(5) xor invert; else result(i) := pins(i) xor invert; end if;
    end loop;
    return result;
  end function;
begin
  with std_logic_vector'(MODE1 & MODE2) select groups <= 136 when "11", 132 when "10", 124 when "01", 120 when others;
  start <= STHR when RL = '1' else STHL;

  process (n, groups, RL)
    variable rank : integer range -256 to 511;
  begin
    if RL = '1' then rank := n - 1; else rank := groups - n; end if;
    if rank >= groups / 2 then rank := rank + 136 - groups; end if;
    place <= rank mod 256;
  end process;

  process (FY)
  begin
    if rising_edge(FY) then
      ld_1 <= LD; ps_1 <= PS; blank <= '0'; tail <= '0';
      if n = 0 then
        if start = '1' then n <= 1; format <= MODE3; end if;
      elsif n < groups then n <= n + 1;
      else n <= 0; tail <= '1';
      end if;
      if n /= 0 then
        x(6*place+5 downto 6*place) <= code(DX, INV, format);
        y(6*place+5 downto 6*place) <= code(DY, INV, format);
        z(6*place+5 downto 6*place) <= code(DZ, INV, format);
      end if;
      if LD = '1' and ld_1 = '0' then
        YX <= x; YY <= y; YZ <= z; shown <= format; blank <= shown xor format;
      end if;
      if RESET = '1' then
        n <= 0; format <= '0'; shown <= '0'; ld_1 <= '0'; ps_1 <= '0'; blank <= '0'; tail <= '0';
      end if;
    end if;
  end process;

  carry <= '1' when n = groups or tail = '1' else '0';
  STHL <= carry when RL = '1' else 'Z';
  STHR <= carry when RL = '0' or ALWAYS_DRIVEN else 'Z';
  enables : for c in 0 to 407 generate
    OUT_EN(c) <= not (blank or ps_1) when c / 3 < groups / 2 or c / 3 >= 136 - groups / 2 else '0';
  end generate;
  BINARY <= shown;
  GAMMA_ON <= not RSW and not (not TEST1 and TEST2 and ps_1);
end architecture;
