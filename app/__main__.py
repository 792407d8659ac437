from ifcplumb.cli import main

main()
