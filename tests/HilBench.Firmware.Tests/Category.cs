[assembly: Category("Firmware")]
