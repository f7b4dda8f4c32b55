-- A shell for jbt6l77_plain.vhd, with ports and generics of many types.
library ieee;
use ieee.std_logic_1164.all;

package types is
  type control is record
    Clock : std_ulogic;
    Load  : boolean;
    Up    : bit;
    Test  : std_logic_vector(0 to 0);
  end record;
  type codes is array (1 to 240) of integer range 0 to 63;
  type switch is (off, driving);
end package;

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;
use work.types.all;

entity shell is
  generic (
    BITS   : positive;
    FLIP   : std_logic_vector(1 downto 0) := "11";
    KIND   : string := "none";
    LOADED : switch := off);
  port (
    Reset  : in std_logic;
    Pins   : in control;
    Data   : in integer range 0 to 2 ** BITS - 1;
    Starts : inout std_logic_vector(1 to 2);
    Codes  : out work.types.codes;
    Stage  : out switch);
end entity;

architecture rtl of shell is
  signal por_n, load, ud, dio_o, dio_oe, doi_o, doi_oe, out_en : std_logic;
  signal d : std_logic_vector(17 downto 0);
  signal dac_code : std_logic_vector(1439 downto 0);
begin
  por_n <= not Reset;
  load <= '1' when Pins.Load and KIND = "tft" else '0';
  ud <= '1' when Pins.Up = '1' else '0';
  d <= std_logic_vector(to_unsigned(Data, 18)) xor x"0000" & FLIP;
  core : entity work.jbt6l77
    port map (por_n, Pins.Clock, load, ud, Starts(1), Starts(2), Pins.Test(0), d, dio_o, dio_oe, doi_o, doi_oe, dac_code, out_en);
  Starts(1) <= dio_o when dio_oe = '1' else 'Z';
  Starts(2) <= doi_o when doi_oe = '1' else 'Z';
  channels : for c in 1 to 240 generate
    Codes(c) <= to_integer(unsigned(dac_code(6 * c - 1 downto 6 * c - 6)));
  end generate;
  Stage <= LOADED when out_en = '1' else off;
end architecture;
